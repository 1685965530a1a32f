// Which format a config has, by its name.

import type {VFile} from 'vfile'
import {parseJsonc, tryPlainJson} from './json.js'
import {errorAt} from './limits.js'
import {parseYaml} from './yaml.js'

const startsLikeJson = /^\s*[/[{]/
const pointer = 'pass `parse` to read another format'

export function isModule(file: VFile): boolean {
  return /^\.[cm]?[jt]s$/i.test(file.extname as string)
}

/** What a config says, without running it. */
export function parseData(file: VFile): unknown {
  const text = String(file)
  const extension = (file.extname as string).toLowerCase()
  const plain = tryPlainJson(text)
  if (plain !== undefined) return plain

  if (isModule(file)) {
    throw new Error('it is a module, which is only run with `execute: true`')
  }

  if (extension === '') return parseUnnamed(text)
  if (extension === '.yaml' || extension === '.yml') return parseYamlFile(text)
  if (extension === '.json' || extension === '.jsonc') return parseJsonc(text)

  try {
    return parseJsonc(text)
  } catch (error) {
    ;(error as Error).message += `; it was read as JSON, so ${pointer}`
    throw error
  }
}

/** A field of a `package.json`, by its very name or else by a dotted path. */
export function parseField(file: VFile, field: string): unknown {
  const manifest = parseData(file)
  const whole = fieldOf(manifest, field)
  return whole === undefined
    ? field.split('.').reduce(fieldOf, manifest)
    : whole
}

export function fieldOf(holder: unknown, name: string): unknown {
  return typeof holder === 'object' && holder && Object.hasOwn(holder, name)
    ? (holder as Record<string, unknown>)[name]
    : undefined
}

function parseUnnamed(text: string): unknown {
  if (startsLikeJson.test(text)) return parseJsonc(text)

  // Nearly any text is a YAML string, such as `width = 80`.
  const value = parseYaml(text)
  if (typeof value === 'object' && value) return value
  const reason = `Expected JSON, or a YAML mapping or list; ${pointer}`
  throw errorAt(text, text.search(/^(?![\t ]*(?:#|$))/m), reason)
}

/** YAML would take the comments of JSON for parts of keys and values. */
function parseYamlFile(text: string): unknown {
  if (!startsLikeJson.test(text)) return parseYaml(text)

  try {
    return parseJsonc(text)
  } catch (error) {
    if (/^\s*\/[/*]/.test(text)) throw error
    return parseYaml(text)
  }
}
