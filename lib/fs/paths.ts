// Path logic for POSIX and Windows. Most functions take a resolved path, which
// is one that `resolve` returned, and are faster than `node:path` for that.

import path from 'node:path'

const {sep} = path
export const windows: boolean = sep === '\\'

// `node:path` takes `\\?\UNC\` for a root, and would go up out of the share.
const windowsRoot =
  /^(?:\\\\[?.]\\(?:UNC\\[^\\]+\\)?[^\\]+|\\\\[^\\]+\\[^\\]+|.:)/i
// No leading slash, or a segment that is empty, `.` or `..`.
const unresolved = /^(?!\/)|\/\.{0,2}(?:\/|$)/
const simpleAscii = /^[\w .-]*$/
const notBasename: RegExp = windows ? /[/\\:]|^\.{0,2}$/ : /\/|^\.{0,2}$/

/**
 * Make `target` absolute, without `.`, `..` or a trailing separator.
 * `process.cwd()` is only called when both arguments are relative.
 */
export function resolve(base: string, target: string): string {
  if (!windows && !unresolved.test(target)) return target
  const resolved = path.resolve(base, target)
  return resolved.length < rootLength(resolved) ? resolved + sep : resolved
}

export function isAbsolute(target: string): boolean {
  return path.isAbsolute(target)
}

/** The parent of a resolved path, or `undefined` for the root of a volume. */
export function parent(resolved: string): string | undefined {
  const root = rootLength(resolved)
  if (resolved.length <= root) return undefined
  return resolved.slice(0, Math.max(resolved.lastIndexOf(sep), root))
}

/**
 * The directories below `ancestor` and above a resolved path, from the top down.
 * Without `ancestor`, they start with the root of the volume.
 */
export function directoriesBetween(
  ancestor: string | undefined,
  resolved: string
): Array<string> {
  const directories: Array<string> = []
  let each = parent(resolved)

  for (; each && each !== ancestor; each = parent(each)) directories.push(each)
  return directories.reverse()
}

/** Whether a resolved path is `directory`, or is below it. */
export function contains(directory: string, resolved: string): boolean {
  const {length} = directory
  const endsAtSegment =
    resolved.length === length ||
    resolved[length] === sep ||
    directory.endsWith(sep)
  return endsAtSegment && samePath(directory, resolved.slice(0, length))
}

/** The last segment of a resolved path, which is empty for the root of a volume. */
export function basename(resolved: string): string {
  return resolved.slice(resolved.lastIndexOf(sep) + 1)
}

/** The path of an entry of a resolved directory. */
export function join(directory: string, entry: string): string {
  return directory[directory.length - 1] === sep
    ? directory + entry
    : directory + sep + entry
}

/** Resolve a user's name against a directory. The name may be nested or absolute. */
export function resolveName(directory: string, name: string): string {
  return isBasename(name) ? join(directory, name) : resolve(directory, name)
}

/** Whether a name is one path segment, other than `.` and `..`. */
export function isBasename(name: string): boolean {
  return !notBasename.test(name)
}

/** Normalize a relative path. Returns `undefined` unless it stays inside its directory. */
export function normalizeInside(name: string): string | undefined {
  if (isBasename(name)) return name
  const normal = path.join(name, '.')
  const leaves = normal === '.' || normal.split(sep)[0] === '..'
  return leaves || path.parse(normal).root ? undefined : normal
}

/**
 * The form of a path to pass to `node:fs`. Node.js strips the last separator
 * from `\\?\C:\`, which turns it into the name of a device, so use `C:\`.
 */
export function toSystemPath(resolved: string): string {
  return windows && /^\\\\[?.]\\.:\\$/.test(resolved)
    ? resolved.slice(4)
    : resolved
}

/** Whether two resolved paths, or two names, are equal. Windows ignores letter case. */
export function samePath(left: string, right: string): boolean {
  return windows ? foldName(left) === foldName(right) : left === right
}

/** Compare by code point, which is the order of directory listings on POSIX. */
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

/**
 * Remove the differences that some file systems ignore: letter case, Unicode
 * normalization, and the `\\?\` prefix of Windows.
 */
export function foldName(value: string): string {
  if (simpleAscii.test(value)) return value.toLowerCase()
  return value
    .normalize()
    .toLowerCase()
    .replace(/^\\\\\?\\(?:(unc\\)|(?=.:))/, (_, share) => (share ? '\\\\' : ''))
}

/** The length of the volume's root, including its trailing separator. */
function rootLength(resolved: string): number {
  const root = windows && windowsRoot.exec(resolved)
  return root ? root[0].length + 1 : 1
}
