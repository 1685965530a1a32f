// Validating arguments. `null` counts as omitted, like `undefined`.

import {fileURLToPath} from 'node:url'
import {inspect} from '../../builtins.js'
import {escapeMultiline} from '../../escape.js'
import {normalizeInside, resolve} from '../../fs/paths.js'
import {defaultMaxSize} from '../../fs/read.js'
import {withUnicodeForms} from '../../fs/unicode.js'
import {isRecord} from '../../objects.js'
import type {EntryType, StopTest} from '../../search/options.js'

/** Options as the user has passed them. */
export type Unchecked = Readonly<Record<string, unknown>>

/** The options of similar packages, and ours for each. Ignoring one would give a wrong result. */
const optionsOfOthers = /* @__PURE__ */ new Map([
  ['exclude', 'the option `ignore` of a downward search'],
  ['gitignore', 'the option `git` of a downward search'],
  ['maxDepth', 'the option `depth` of a downward search'],
  ['packageProp', 'the option `packageField` of a finder'],
  ['searchPlaces', 'the option `names` of a finder'],
  ['stopDir', 'the option `stopAt`']
])

/** `{a,b}` or `{1..3}`. */
const braces = /\{[^{},]*,[^{}]*\}|\{\w+\.\.\w+\}/

/** Create the error for a bad argument. */
export function invalid(
  name: string,
  expected: string,
  given: unknown,
  verb: 'be' | 'return' = 'be'
): TypeError {
  const shown = inspect(given, {
    breakLength: Infinity,
    compact: true,
    depth: 0,
    maxArrayLength: 5,
    maxStringLength: 200
  })
  return new TypeError(
    escapeMultiline(`Expected \`${name}\` to ${verb} ${expected}, got ${shown}`)
  )
}

export function isNil(value: unknown): value is null | undefined {
  return value === undefined || value === null
}

export function toOptions(value: unknown): Unchecked {
  if (isNil(value)) return {}
  if (!isRecord(value)) throw invalid('options', 'an object', value)

  for (const name in value) {
    const ours = optionsOfOthers.get(name)
    if (!ours || isNil(value[name])) continue
    throw new TypeError(`Unknown option \`${name}\`; use ${ours}`)
  }

  return value
}

/** Checks the shape, because the URL may come from another realm or a polyfill. */
export function isUrl(value: unknown): value is URL {
  const url = value as Partial<URL> | null | undefined
  return typeof url?.href === 'string' && typeof url.protocol === 'string'
}

/** Convert a path or a `file:` URL to a path. A relative path stays relative. */
export function toPath(name: string, value: unknown): string {
  if (typeof value === 'string' && !/^file:\//i.test(value)) return value
  const url = isUrl(value) ? value.href : value

  try {
    return fileURLToPath(url as string)
  } catch (cause) {
    throw Object.assign(invalid(name, 'a path or a `file:` URL', url), {cause})
  }
}

export function toStopAt(
  value: unknown,
  base: string
): StopTest | string | undefined {
  if (isNil(value)) return undefined
  if (typeof value === 'function') return value as StopTest
  return resolve(base, toPath('stopAt', value))
}

/** A file name, or a normalized relative path that stays inside its directory. */
export function toName(name: string, value: unknown): string {
  const normal =
    typeof value === 'string' && !value.includes('\0') && normalizeInside(value)
  if (normal) return normal
  throw invalid(name, 'a name or a relative path inside a directory', value)
}

/** `?` and `[…]` do not count, because names such as `Why?.md` and `[slug].mdx` are common. */
export function isGlob(text: string): boolean {
  return /\*|\([^(|]*\|[^(]*\)/.test(text) || braces.test(text)
}

/** One name or an array of them, each in all its Unicode forms. */
export function toNames(name: string, value: unknown): ReadonlyArray<string> {
  if (isNil(value)) return []
  const names = (Array.isArray(value) ? [...value] : [value]).map((each) =>
    toName(name, each)
  )
  const glob = names.find(isGlob)
  if (glob) throw invalid(name, 'whole names, and not a glob', glob)
  return withUnicodeForms(names)
}

/** One gitignore rule or an array of them. Each string may have several lines. */
export function toRules(name: string, value: unknown): Array<string> {
  if (isNil(value)) return []
  const rules: Array<unknown> = [value].flat()

  if (!rules.every((rule) => typeof rule === 'string')) {
    throw invalid(name, 'a gitignore rule or an array of them', value)
  }

  const withBraces = rules
    .filter((text) => text.includes('{'))
    .flatMap((text) => text.split('\n'))
    .find((rule) => braces.test(rule.replace(/^#.*|\\./g, '')))
  if (!withBraces) return rules

  const expected =
    'gitignore rules, which have no braces (write one rule for each choice, or `\\{` for the character)'
  throw invalid(name, expected, withBraces)
}

export function toChoice<const Choice>(
  name: string,
  value: unknown,
  choices: ReadonlyArray<Choice>
): Choice | undefined {
  if (isNil(value)) return undefined
  if (choices.includes(value as Choice)) return value as Choice
  throw invalid(name, 'one of `' + choices.join('`, `') + '`', value)
}

export function toBoolean(name: string, value: unknown): boolean | undefined {
  return toChoice(name, value, [true, false])
}

export function toType(value: unknown, name = 'type'): EntryType | undefined {
  return toChoice(name, value, ['file', 'directory', 'both'])
}

export function toCount(name: string, value: unknown): number | undefined {
  if (isNil(value)) return undefined
  if (typeof value === 'number' && value >= 0 && value === Math.floor(value)) {
    return value
  }

  throw invalid(name, 'a whole number, 0 or more', value)
}

export function toMaxSize(value: unknown): number {
  return toCount('maxSize', value) ?? defaultMaxSize
}

export function toSignal(value: unknown): AbortSignal | undefined {
  if (isNil(value)) return undefined
  const signal = value as AbortSignal
  if (typeof signal.throwIfAborted === 'function') return signal
  throw invalid('signal', 'an `AbortSignal`', value)
}
