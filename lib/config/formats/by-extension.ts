// Choosing the parser for a config by its extension.

import path from 'node:path'
import type {VFile} from 'vfile'
import {errorAt} from './errors.js'
import {parseJsonc, tryStrictJson} from './json.js'
import {parseYaml} from './yaml/parse.js'
import {checkJsonTypos} from './yaml/typos.js'

type Parser = (text: string) => unknown

const startsLikeJson = /^\s*[/[{]/
/** A key without quotes, a string in single quotes, or a comment. */
const typicalOfYaml = /^(?:[^\s"#',:[\]{}]+ *:\s|'|#)/
const hint = 'pass `parse` to read another format'

/** By lowercase extension. Any other extension gets `parseUnknown`. */
const parsers: Readonly<Record<string, Parser>> = {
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

export function isBuiltInExtension(extension: string): boolean {
  return extension.toLowerCase() in parsers
}

export function isModule(file: string): boolean {
  return parserFor(file) === refuseModule
}

/** Parse a config without running it. Strict JSON is accepted under any name. */
export function parseData(file: VFile): unknown {
  const text = String(file)
  const value = tryStrictJson(text)
  return value === undefined ? parserFor(file.path)(text) : value
}

/** Get a field of a package manifest, by its exact name or else as a dotted path. */
export function fieldOf(manifest: unknown, field: string): unknown {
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

function parserFor(file: string): Parser {
  return parsers[path.extname(file).toLowerCase()] ?? parseUnknown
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
  // A whole code fence of tildes is valid YAML, as one string.
  if (/^\s*~~~/.test(text)) throw errorAt(text, 0, 'Expected YAML')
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
