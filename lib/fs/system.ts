// The real disk, and the only module through which a search reaches `node:fs`.
// Each function is looked up on `fs` at the time of the call, so that mocks of
// `node:fs` apply here as they do in any other module.

// oxlint-disable-next-line no-restricted-imports
import fs from 'node:fs'
import {typeOf} from './disk.js'
import type {DirectoryEntry, Disk, Operation, Result} from './disk.js'
import {correctWindowsLinks, listOneByOne, sortEntries} from './listing.js'
import {join, toSystemPath, windows} from './paths.js'
import {after, isPromise, noop, run} from './task.js'
import type {Awaitable} from './task.js'

type SystemError = NodeJS.ErrnoException
type Done<Raw> = (error: SystemError | null, raw: Raw) => void

/** How one operation maps to `node:fs`. */
interface Implementation<Raw, Value> {
  sync(path: string): Raw | undefined
  async(path: string, done: Done<Raw>): void
  /** Turn what `node:fs` returned into the result, if it is not that already. */
  convert?(raw: Raw, path: string, disk: Disk): Awaitable<Value>
  /** The error codes that mean "absent". Any other is thrown. Default: `inaccessible`. */
  absent?: ReadonlyArray<unknown>
  /** Another way to get the result, to try before the path counts as absent. */
  fallback?(error: SystemError, path: string, disk: Disk): Awaitable<Value>
}

const notFound: ReadonlyArray<string> = ['ENOENT', 'ENOTDIR', 'EISDIR']
const inaccessible: ReadonlyArray<string> = [
  ...notFound,
  'EACCES',
  'EPERM',
  'ELOOP',
  'ENAMETOOLONG',
  // A name that the file system cannot store, or that contains a NUL.
  'EINVAL',
  'ERR_INVALID_ARG_VALUE',
  // Denied by the permission model of Node.js or of Deno.
  'ERR_ACCESS_DENIED',
  'NotCapable'
]

// Creating the error for a missing path takes longer than the call itself.
const noThrow = {throwIfNoEntry: false} as const
const withTypes = {withFileTypes: true} as const

const statSync = (path: string) => fs.statSync(path, noThrow)
const lstatSync = (path: string) => fs.lstatSync(path, noThrow)
const stat = (path: string, done: Done<fs.Stats>) => fs.stat(path, done)
const lstat = (path: string, done: Done<fs.Stats>) => fs.lstat(path, done)

// A plain literal without spreads, which a bundler can drop when it is unused.
const operations: {
  [Name in Operation]: Implementation<unknown, Result<Name>>
} = {
  lstat: {sync: lstatSync, async: lstat, convert: typeOf},
  typeAndSize: {
    sync: lstatSync,
    async: lstat,
    convert: (stats: fs.Stats) => ({type: typeOf(stats), size: stats.size})
  },
  ownerAndMode: {sync: (path) => fs.lstatSync(path), async: lstat, absent: []},
  stat: {sync: statSync, async: stat, convert: typeOf},
  version: {sync: statSync, async: stat},
  size: {
    sync: statSync,
    async: stat,
    convert: (stats: fs.Stats) => (stats.isFile() ? stats.size : undefined)
  },
  list: {
    sync: (path) => fs.readdirSync(withDot(path), withTypes),
    async: (path, done) => fs.readdir(withDot(path), withTypes, done),
    convert: (entries: Array<DirectoryEntry>, path, disk) =>
      windows
        ? run(correctWindowsLinks(disk, path, entries))
        : sortEntries(entries),
    // An error from another system call is about one entry, not the directory.
    fallback: (error, path, disk) =>
      error.syscall === 'scandir' ? undefined : run(listOneByOne(disk, path))
  },
  names: {
    sync: (path) => fs.readdirSync(path),
    async: (path, done) => fs.readdir(path, done)
  },
  read: {
    sync: (path) => fs.readFileSync(path, nonBlocking()),
    async: (path, done) => fs.readFile(path, nonBlocking(), done),
    // A file that exists but cannot be read is an error, and is not skipped.
    absent: notFound
  },
  readlink: {
    sync: (path) => fs.readlinkSync(path),
    async: (path, done) => fs.readlink(path, done),
    absent: []
  },
  realpath: {
    sync: (path) => fs.realpathSync(path),
    async: (path, done) => fs.realpath(path, done),
    // It looks at each directory above the path, which a permission model may deny.
    absent: ['ERR_ACCESS_DENIED'],
    fallback: (error, path, disk) =>
      after(disk.call('nativeRealpath', path), (real) => {
        if (real) return real
        throw error
      })
  },
  nativeRealpath: {
    sync: (path) => fs.realpathSync.native(path),
    async: (path, done) => fs.realpath.native(path, done)
  }
}

export const syncDisk: Disk = {
  sync: true,
  call(name, path) {
    const operation = operations[name]
    let raw: unknown

    try {
      raw = operation.sync(toSystemPath(path))
    } catch (error) {
      if (!meansAbsent(operation, error as SystemError)) throw error
      return operation.fallback?.(error as SystemError, path, syncDisk)
    }

    if (!raw || !operation.convert) return raw as Result<typeof name>
    return operation.convert(raw, path, syncDisk)
  }
}

export const asyncDisk: Disk = {
  sync: false,
  call(name, path) {
    const operation = operations[name]
    let resolve: (value: Awaitable<Result<typeof name>>) => void
    const result = new Promise<Result<typeof name>>((settle) => {
      resolve = settle
    })

    // For an invalid or denied path, Node.js throws and does not call back.
    try {
      operation.async(toSystemPath(path), done)
    } catch (error) {
      done(error as SystemError, undefined)
    }

    return result

    function done(error: SystemError | null, raw: unknown): void {
      const {convert, fallback} = operation
      let value = raw as Awaitable<Result<typeof name>>
      if (!error) value = convert ? convert(raw, path, asyncDisk) : value
      else if (!meansAbsent(operation, error)) value = Promise.reject(error)
      else value = fallback?.(error, path, asyncDisk)

      // A prefetched promise might never be awaited, so suppress its unhandled
      // rejection.
      if (isPromise(value)) result.catch(noop)
      resolve(value)
    }
  }
}

export function systemDisk(sync: boolean): Disk {
  return sync ? syncDisk : asyncDisk
}

/** Whether an error means that a path counts as absent, and not that the system is failing. */
export function isInaccessible(error: unknown): boolean {
  return inaccessible.includes(Object(error).code)
}

function meansAbsent(
  {absent = inaccessible}: Implementation<unknown, unknown>,
  error: SystemError
): boolean {
  return absent.includes(error.code) || absent.includes(error.name)
}

/**
 * On POSIX, listing `directory/.` needs permission to enter the directory as
 * well as to read it. So every entry of a listing is known to be accessible,
 * without an `lstat` of its own.
 */
function withDot(directory: string): string {
  return windows ? directory : join(directory, '.')
}

/** If a pipe replaces the file just before it is opened, the read must not hang. */
function nonBlocking(): {flag: string} {
  const {O_NONBLOCK, O_RDONLY} = fs.constants
  return {flag: (O_RDONLY | O_NONBLOCK) as unknown as string}
}
