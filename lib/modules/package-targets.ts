// Looking a key up in the `exports` or `imports` of a `package.json`, by the rules in
// https://nodejs.org/api/packages.html. Node.js does that itself for an import. This
// is only used to tell whether an edit of the file affects that import.

import {activeConditions} from './runtime.js'

export type LoadedBy = 'import' | 'require'

/** The path or package that a key leads to, or `null` if it leads nowhere. */
export function findTarget(
  field: unknown,
  key: string,
  loader: LoadedBy
): string | null {
  const hasSubpathKeys = Object.keys(Object(field)).some((each) =>
    /^[#.]/.test(each)
  )
  // `exports` may be the target of `.` alone.
  const entries: Record<string, unknown> = hasSubpathKeys
    ? Object(field)
    : {'.': field}
  const conditions = ['default', loader, ...activeConditions()]
  if (Object.hasOwn(entries, key)) {
    return pickTarget(entries[key], conditions) ?? null
  }

  // The pattern with the longest text before its `*` wins, and then the longest pattern.
  const [pattern] = Object.keys(entries)
    .filter((each) => matchPattern(each, key))
    .sort((a, b) => b.indexOf('*') - a.indexOf('*') || b.length - a.length)
  if (!pattern) return null

  const parts = pickTarget(entries[pattern], conditions)?.split('*')
  return parts?.join(matchPattern(pattern, key)) ?? null
}

/** The part of `key` that the `*` of a pattern stands for, if it matches. */
function matchPattern(pattern: string, key: string): string | undefined {
  const [start = '', end, more] = pattern.split('*')
  if (end === undefined || more !== undefined) return undefined
  if (!key.startsWith(start) || !key.endsWith(end)) return undefined
  return key.slice(start.length, key.length - end.length)
}

/** `undefined` means that no condition applies, and `null` that the key is excluded. */
function pickTarget(
  value: unknown,
  conditions: ReadonlyArray<string>
): string | null | undefined {
  if (typeof value === 'string') return value
  if (typeof value !== 'object' || !value) return null

  if (Array.isArray(value)) {
    const targets = value.map((each) => pickTarget(each, conditions))
    const [first, ...later] = targets.filter(Boolean)
    if (!first) return targets.find((each) => each === null)
    // Node.js passes over an invalid target. A relative path is taken to be valid.
    return first.startsWith('./') ? first : [first, ...later].join()
  }

  return Object.entries(value)
    .filter(([condition]) => conditions.includes(condition))
    .map(([, each]) => pickTarget(each, conditions))
    .find((target) => target !== undefined)
}
