// The only module that touches `node:fs`. It looks up each function when it
// calls it, and so sees the same mocks as any other module.

// oxlint-disable-next-line no-restricted-imports
import fs from 'node:fs'
import {kindOf} from './disk.js'
import type {Answer, Disk, Entry, Kind, Question} from './disk.js'
import {checkLinks, inOrder, listOneByOne} from './listing.js'
import {forSystem, join, windows} from './paths.js'
import {ignore, run} from '../async/task.js'
import type {Awaitable} from '../async/task.js'

type Failure = NodeJS.ErrnoException

/** One `node:fs` call in both forms, and how to read what it gives. */
interface Call<Raw, Result> {
  sync(path: string): Raw | undefined
  async(path: string, done: (error: Failure | null, raw: Raw) => void): void
  answer(raw: Raw, path: string, disk: Disk): Awaitable<Result>
  /** The codes that mean "absent". Any other is a failure. */
  absent: ReadonlyArray<unknown>
  /** A second opinion before the path counts as absent. */
  retry?(error: Failure, path: string, disk: Disk): Awaitable<Result>
}

const gone: ReadonlyArray<string> = ['ENOENT', 'ENOTDIR', 'EISDIR']
const outOfSight: ReadonlyArray<string> = [
  ...gone,
  'EACCES',
  'EPERM',
  'ELOOP',
  'ENAMETOOLONG',
  // A name that the file system cannot hold, or that has a NUL in it.
  'EINVAL',
  'ERR_INVALID_ARG_VALUE',
  // The permission models of Node.js and of Deno.
  'ERR_ACCESS_DENIED',
  'NotCapable'
]

// Making an error to throw costs more than the call.
const quietly = {throwIfNoEntry: false} as const
const withTypes = {withFileTypes: true} as const

const stat: Omit<Call<fs.Stats, Kind>, 'retry'> = {
  sync: (path) => fs.statSync(path, quietly),
  async: (path, done) => fs.stat(path, done),
  answer: kindOf,
  absent: outOfSight
}

const lstat: typeof stat = {
  ...stat,
  sync: (path) => fs.lstatSync(path, quietly),
  async: (path, done) => fs.lstat(path, done)
}

const calls: {[Asked in Question]: Call<unknown, Answer<Asked>>} = {
  stat,
  lstat,
  outline: {
    ...lstat,
    answer: (stats: fs.Stats) => ({kind: kindOf(stats), size: stats.size})
  },
  size: {
    ...stat,
    answer: (stats: fs.Stats) => (stats.isFile() ? stats.size : undefined)
  },
  list: {
    sync: (path) => fs.readdirSync(entered(path), withTypes),
    async: (path, done) => fs.readdir(entered(path), withTypes, done),
    answer: (entries: Array<Entry>, path, disk) =>
      windows ? run(checkLinks(disk, path, entries)) : inOrder(entries),
    absent: outOfSight,
    retry: (error, path, disk) =>
      error.syscall === 'scandir' ? undefined : run(listOneByOne(disk, path))
  },
  names: {
    sync: (path) => fs.readdirSync(path),
    async: (path, done) => fs.readdir(path, done),
    answer: (names: Array<string>) => names,
    absent: outOfSight
  },
  read: {
    sync: (path) => fs.readFileSync(path, withoutWaiting()),
    async: (path, done) => fs.readFile(path, withoutWaiting(), done),
    answer: (bytes: Uint8Array) => bytes,
    // A file that was found and may not be read must not be passed over.
    absent: gone
  },
  rights: {
    sync: (path) => fs.lstatSync(path),
    async: lstat.async,
    answer: (stats: fs.Stats) => stats,
    absent: []
  },
  readlink: {
    sync: (path) => fs.readlinkSync(path),
    async: (path, done) => fs.readlink(path, done),
    answer: String,
    absent: []
  },
  realpath: {
    sync: (path) => fs.realpathSync(path),
    async: (path, done) => fs.realpath(path, done),
    answer: String,
    absent: []
  }
}

export const syncDisk: Disk = {
  sync: true,
  ask(question, path) {
    const call = calls[question]
    let raw: unknown

    try {
      raw = call.sync(forSystem(path))
    } catch (error) {
      if (!meansAbsent(call, error as Failure)) throw error
      return call.retry?.(error as Failure, path, syncDisk)
    }

    return raw === undefined ? undefined : call.answer(raw, path, syncDisk)
  }
}

export const asyncDisk: Disk = {
  sync: false,
  ask(question, path) {
    const call = calls[question]

    const answer = new Promise<Answer<typeof question>>((resolve, reject) => {
      // Bad names and denied paths are thrown, not given to the callback.
      try {
        call.async(forSystem(path), done)
      } catch (error) {
        done(error as Failure, undefined)
      }

      function done(error: Failure | null, raw: unknown): void {
        if (!error) resolve(call.answer(raw, path, asyncDisk))
        else if (!meansAbsent(call, error)) reject(error)
        else resolve(call.retry?.(error, path, asyncDisk))
      }
    })

    // Nobody may ever wait for an answer that was asked for ahead.
    answer.catch(ignore)
    return answer
  }
}

function meansAbsent(call: Call<unknown, unknown>, error: Failure): boolean {
  return call.absent.includes(error.code) || call.absent.includes(error.name)
}

/**
 * On POSIX, this path can only be listed if the directory can be entered too.
 * So its entries can be looked at, and need no call of their own to show it.
 */
function entered(directory: string): string {
  return windows ? directory : join(directory, '.')
}

/** Should a pipe take a file's place just before it is opened, do not hang. */
function withoutWaiting(): {flag: string} {
  const {O_NONBLOCK, O_RDONLY} = fs.constants
  return {flag: (O_RDONLY | O_NONBLOCK) as unknown as string}
}
