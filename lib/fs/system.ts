// The real disk, and the only module through which a search reaches `node:fs`.
// Each function is looked up on `fs` at the time of the call, so that mocks of
// `node:fs` apply here as they do in any other module.

// oxlint-disable-next-line no-restricted-imports
import fs from 'node:fs'
import {escapeError} from '../escape.js'
import {toAttributes, typeOf} from './disk.js'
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
  /** Another implementation, if an error only says that this one does not work here. */
  retryWith?(error: SystemError): Implementation<Raw, Value> | undefined
  /** The error codes that mean "absent". Any other is thrown. Default: `inaccessible`. */
  absent?: ReadonlyArray<unknown>
  /** Another way to get the result, to try before the path counts as absent. */
  fallback?(error: SystemError, path: string, disk: Disk): Awaitable<Value>
}

const notFound: ReadonlyArray<string> = ['ENOENT', 'ENOTDIR', 'EISDIR']
const unreachable: ReadonlyArray<string> = [
  ...notFound,
  'ELOOP',
  'ENAMETOOLONG',
  // A name that the file system cannot store, or that contains a NUL.
  'EINVAL',
  'ERR_INVALID_ARG_VALUE'
]
const inaccessible: ReadonlyArray<string> = [
  ...unreachable,
  'EACCES',
  'EPERM',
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
const realpathSync = (path: string) => fs.realpathSync(path)
const realpath = (path: string, done: Done<string>) => fs.realpath(path, done)

const blockingRead: Implementation<unknown, Result<'read'>> = {
  sync: (path) => fs.readFileSync(path),
  async: (path, done) => fs.readFile(path, done),
  absent: notFound
}

const portableRealpath: Implementation<unknown, Result<'realpath'>> = {
  sync: realpathSync,
  async: realpath
}

// A plain literal without spreads, which a bundler can drop when it is unused.
const operations: {
  [Name in Operation]: Implementation<unknown, Result<Name>>
} = {
  lstat: {sync: lstatSync, async: lstat, convert: typeOf},
  attributes: {sync: lstatSync, async: lstat, convert: toAttributes},
  ownerAndMode: {sync: (path) => fs.lstatSync(path), async: lstat, absent: []},
  stat: {sync: statSync, async: stat, convert: typeOf},
  version: {sync: statSync, async: stat},
  linkVersion: {sync: lstatSync, async: lstat},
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
  assertReadable: {
    sync: (path) => fs.readdirSync(withDot(path)),
    async: (path, done) => fs.readdir(withDot(path), done),
    absent: unreachable
  },
  read: {
    sync: (path) => fs.readFileSync(path, nonBlocking()),
    async: (path, done) => fs.readFile(path, nonBlocking(), done),
    // Another process has a lease on the file, as Samba can. Only a blocking `open` waits for it.
    retryWith: ({code, syscall}) =>
      code === 'EAGAIN' && syscall !== 'read' ? blockingRead : undefined,
    // A file that exists but cannot be read is an error, and is not skipped.
    absent: notFound
  },
  readlink: {
    sync: (path) => fs.readlinkSync(path),
    async: (path, done) => fs.readlink(path, done),
    absent: []
  },
  realpath: {
    sync: realpathSync,
    async: realpath,
    // It looks at each directory above the path, which a permission model may deny.
    absent: ['ERR_ACCESS_DENIED'],
    fallback: (error, path, disk) =>
      after(disk.call('nativeRealpath', path), (real) => {
        if (real) return real
        throw error
      })
  },
  nativeRealpath: {
    // A mock of `node:fs` may lack `native`.
    sync: (path) => (fs.realpathSync.native ?? fs.realpathSync)(path),
    async: (path, done) => (fs.realpath.native ?? fs.realpath)(path, done),
    // Some volumes of Windows, such as a RAM disk, do not support the native call.
    retryWith: ({code}) =>
      code === 'EISDIR' || code === 'UNKNOWN' ? portableRealpath : undefined
  }
}

export const syncDisk: Disk = {
  sync: true,
  call: (name, path) => callSync(operations[name], path)
}

export const asyncDisk: Disk = {
  sync: false,
  call: (name, path) => callAsync(operations[name], path)
}

function callSync<Value>(
  operation: Implementation<unknown, Value | undefined>,
  path: string
): Awaitable<Value | undefined> {
  let raw: unknown

  try {
    raw = operation.sync(toSystemPath(path))
  } catch (thrown) {
    const error = thrown as SystemError
    const other = operation.retryWith?.(error)
    if (other) return callSync(other, path)
    if (!meansAbsent(operation, error)) throw escapeError(error)
    return operation.fallback?.(error, path, syncDisk)
  }

  if (!raw || !operation.convert) return raw as Value
  return operation.convert(raw, path, syncDisk)
}

function callAsync<Value>(
  operation: Implementation<unknown, Value | undefined>,
  path: string
): Promise<Value | undefined> {
  let resolve: (value: Awaitable<Value | undefined>) => void
  const result = new Promise<Value | undefined>((settle) => {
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
    const {convert, fallback, retryWith} = operation
    const other = error && retryWith?.(error)
    let value = raw as Awaitable<Value | undefined>
    if (!error) value = convert ? convert(raw, path, asyncDisk) : value
    else if (other) value = callAsync(other, path)
    else if (meansAbsent(operation, error)) {
      value = fallback?.(error, path, asyncDisk)
    } else value = Promise.reject(escapeError(error))

    // A prefetched promise might never be awaited, so suppress its unhandled
    // rejection.
    if (isPromise(value)) result.catch(noop)
    resolve(value)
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
