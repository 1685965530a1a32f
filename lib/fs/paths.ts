import path from 'node:path'

const {sep} = path
export const windows: boolean = sep === '\\'

// `node:path` takes `\\?\UNC\` for a root, and would climb out of the share.
const windowsRoot =
  /^(?:\\\\[?.]\\(?:UNC\\[^\\]+\\)?[^\\]+|\\\\[^\\]+\\[^\\]+|.:)/i
// An empty, `.` or `..` name, or no leading slash.
const unresolved = /^(?!\/)|\/\.{0,2}(?:\/|$)/
const simple = /^[\w .-]*$/
const notPlain: RegExp = windows ? /[/\\:]|^\.{0,2}$/ : /\/|^\.{0,2}$/

/**
 * Make `place` absolute, without `.`, `..` or a trailing separator.
 * The working directory is only asked for when both are relative.
 */
export function resolve(base: string, place: string): string {
  if (!windows && !unresolved.test(place)) return place
  const resolved = path.resolve(base, place)
  return resolved.length < rootLength(resolved) ? resolved + sep : resolved
}

export function isAbsolute(place: string): boolean {
  return path.isAbsolute(place)
}

/** The directory above a resolved path, or nothing for the root of a volume. */
export function parent(resolved: string): string | undefined {
  const root = rootLength(resolved)
  if (resolved.length <= root) return undefined
  return resolved.slice(0, Math.max(lastSeparator(resolved), root))
}

/** The last name of a resolved path; empty for the root of a volume. */
export function basename(resolved: string): string {
  return resolved.slice(lastSeparator(resolved) + 1)
}

/** The path of an entry of a resolved directory. */
export function join(directory: string, entry: string): string {
  return directory[directory.length - 1] === sep
    ? directory + entry
    : directory + sep + entry
}

/** The path that a caller's name, which may be nested or absolute, leads to. */
export function locate(directory: string, name: string): string {
  return isPlain(name) ? join(directory, name) : resolve(directory, name)
}

/** Whether a name can only be that of an entry. */
export function isPlain(name: string): boolean {
  return !notPlain.test(name)
}

/** Tidy a relative path; gives nothing unless it leads into its directory. */
export function inside(name: string): string | undefined {
  if (isPlain(name)) return name
  const tidy = path.join(name, '.')
  const leaves = tidy === '.' || tidy.split(sep)[0] === '..'
  return leaves || path.parse(tidy).root ? undefined : tidy
}

/**
 * A path as `node:fs` has to get it. Node.js takes the last separator off
 * `\\?\C:\`, which leaves the name of a device.
 */
export function forSystem(place: string): string {
  return windows && /^\\\\[?.]\\.:\\$/.test(place) ? place.slice(4) : place
}

/** Whether two resolved paths, or two names, spell the same place. */
export function same(left: string, right: string): boolean {
  return windows ? fold(left) === fold(right) : left === right
}

/** Order by code point, which is how POSIX systems list a directory. */
export function compareNames(left: string, right: string): number {
  let index = 0
  while (
    index < left.length &&
    left.charCodeAt(index) === right.charCodeAt(index)
  ) {
    index++
  }
  return (left.codePointAt(index) ?? -1) - (right.codePointAt(index) ?? -1)
}

/** Drop the differences in spelling that some file system ignores. */
export function fold(value: string): string {
  if (simple.test(value)) return value.toLowerCase()
  return value
    .normalize()
    .toLowerCase()
    .replace(/^\\\\\?\\(?:(unc\\)|(?=.:))/, (_, share) => (share ? '\\\\' : ''))
}

/** `lastIndexOf` leaves optimized code, which takes longer than this loop. */
function lastSeparator(resolved: string): number {
  let index = resolved.length - 1
  while (index >= 0 && resolved[index] !== sep) index--
  return index
}

/** The length of the volume's root, with the separator that ends it. */
function rootLength(resolved: string): number {
  const root = windows && windowsRoot.exec(resolved)
  return root ? root[0].length + 1 : 1
}
