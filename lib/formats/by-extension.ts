// Choosing the parser for a config by its extension.

import path from 'node:path'
import type {VFile} from 'vfile'
import {parseJsonc, tryStrictJson} from './json.js'
import {errorAt} from './errors.js'
import {checkJsonTypos} from './yaml/typos.js'
import {parseYaml} from './yaml/parse.js'

type Loader = (text: string) => unknown

const startsLikeJson = /^\s*[/[{]/
/** A key without quotes, a string in single quotes, or a comment. */
const typicalOfYaml = /^(?:[^\s"#',:[\]{}]+ *:\s|'|#)/
const hint = 'pass `parse` to read another format'

/** By lowercase extension. Any other extension gets `parseUnknown`. */
const loaders: Readonly<Record<string, Loader>> = {
  '': parseWithoutExtension,
  '.json': parseJsonc,
  '.jsonc': parseJsonc,
  '.yaml': parseYamlFile,
  '.yml': parseYamlFile,
  '.cjs': refuseModule,
  '.cts': refuseModule,
  '.js': refuseModule,
  '.mjs': refuseModule,
  '.mts': refuseModule,
  '.ts': refuseModule
}

export function isModule(file: string): boolean {
  return loaderFor(file) === refuseModule
}

/** Parse a config without running it. Strict JSON is accepted under any name. */
export function parseData(file: VFile): unknown {
  const text = String(file)
  const value = tryStrictJson(text)
  return value === undefined ? loaderFor(file.path)(text) : value
}

/** Get a field of a package manifest, by its exact name or else as a dotted path. */
export function parseField(file: VFile, field: string): unknown {
  const manifest = parseData(file)
  const exact = ownField(manifest, field)
  return exact === undefined
    ? field.split('.').reduce(ownField, manifest)
    : exact
}

export function ownField(value: unknown, name: string): unknown {
  return typeof value === 'object' && value && Object.hasOwn(value, name)
    ? (value as Record<string, unknown>)[name]
    : undefined
}

function loaderFor(file: string): Loader {
  return loaders[path.extname(file).toLowerCase()] ?? parseUnknown
}

function parseWithoutExtension(text: string): unknown {
  if (startsLikeJson.test(text)) return parseJsonOrFlowYaml(text)

  // Almost any text is valid YAML, as a string: `width = 80` is one.
  const value = parseYaml(text)
  if (typeof value === 'object' && value) return value
  const reason = `Expected JSON, or a YAML mapping or list; ${hint}`
  throw errorAt(text, text.search(/^(?![\t ]*(?:#|$))/m), reason)
}

/**
 * `{semi: false, quote: 'x'}` is YAML. But a typo in JSON has to stay an error,
 * so YAML is only tried if the first thing that is not JSON is typical of YAML.
 */
function parseJsonOrFlowYaml(text: string): unknown {
  try {
    return parseJsonc(text)
  } catch (error) {
    const {offset = text.length} = error as {offset?: number}
    if (!typicalOfYaml.test(text.slice(offset))) throw error
    return parseYaml(text, checkJsonTypos)
  }
}

/** Try JSON first, because YAML would read `//` comments as parts of keys and values. */
function parseYamlFile(text: string): unknown {
  if (!startsLikeJson.test(text)) return parseYaml(text)

  try {
    return parseJsonc(text)
  } catch (error) {
    if (/^\s*\/[/*]/.test(text)) throw error
    return parseYaml(text)
  }
}

function parseUnknown(text: string): unknown {
  try {
    return parseJsonc(text)
  } catch (error) {
    ;(error as Error).message += `; it was read as JSON, so ${hint}`
    throw error
  }
}

function refuseModule(): never {
  throw new Error('it is a module, which is only run with `execute: true`')
}
