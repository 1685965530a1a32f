// The only module that touches `node:fs`.

import type {Stats} from 'node:fs'
import {kindOf} from './disk.js'
import type {Answer, Disk, Entry, Kind, Listing, Question} from './disk.js'
import {compareNames} from './paths.js'
import {ignore} from './task.js'

const fs = process.getBuiltinModule('node:fs')

/** One `node:fs` call in both forms, and how to read what it gives. */
interface Call<Raw, Result> {
  sync(path: string): Raw | undefined
  async(path: string, done: (error: unknown, raw: Raw) => void): void
  answer(raw: Raw): Result
  /** The codes that mean "absent". Any other is a failure. */
  absent: ReadonlyArray<unknown>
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
// Should a pipe take a file's place just before it is opened, do not hang.
const withoutWaiting = {
  flag: (fs.constants.O_RDONLY | fs.constants.O_NONBLOCK) as unknown as string
}

const stat: Call<Stats, Kind> = {
  sync: (path) => fs.statSync(path, quietly),
  async: (path, done) => fs.stat(path, done),
  answer: kindOf,
  absent: outOfSight
}

const calls: {[Asked in Question]: Call<unknown, Answer<Asked>>} = {
  stat,
  lstat: {
    ...stat,
    sync: (path) => fs.lstatSync(path, quietly),
    async: (path, done) => fs.lstat(path, done)
  },
  size: {
    ...stat,
    answer: (stats: Stats) => (stats.isFile() ? stats.size : undefined)
  },
  list: {
    sync: (path) => fs.readdirSync(path, withTypes),
    async: (path, done) => fs.readdir(path, withTypes, done),
    answer: toListing,
    absent: outOfSight
  },
  read: {
    sync: (path) => fs.readFileSync(path, withoutWaiting),
    async: (path, done) => fs.readFile(path, withoutWaiting, done),
    answer: (bytes: Uint8Array) => bytes,
    // A file that was found and may not be read must not be passed over.
    absent: gone
  }
}

export const syncDisk: Disk = {
  sync: true,
  ask(question, path) {
    const call = calls[question]

    try {
      const raw = call.sync(path)
      return raw === undefined ? undefined : call.answer(raw)
    } catch (error) {
      if (meansAbsent(call, error)) return undefined
      throw error
    }
  }
}

export const asyncDisk: Disk = {
  sync: false,
  ask(question, path) {
    const call = calls[question]

    const answer = new Promise<Answer<typeof question>>((resolve, reject) => {
      // Bad names and denied paths are thrown, not given to the callback.
      try {
        call.async(path, done)
      } catch (error) {
        done(error, undefined)
      }

      function done(error: unknown, raw: unknown): void {
        if (!error) return resolve(call.answer(raw))
        if (meansAbsent(call, error)) return resolve(undefined)
        // Nobody may ever wait for an answer that was asked for ahead.
        queueMicrotask(() => answer.catch(ignore))
        reject(error)
      }
    })

    return answer
  }
}

function meansAbsent(call: Call<unknown, unknown>, error: unknown): boolean {
  const {code, name} = error as NodeJS.ErrnoException
  return call.absent.includes(code) || call.absent.includes(name)
}

/** Node.js on POSIX lists in order, and to see that costs less than to sort. */
function toListing(entries: Array<Entry>): Listing {
  let previous = ''

  for (const {name} of entries) {
    if (name < previous) {
      return entries.sort((a, b) => compareNames(a.name, b.name))
    }
    previous = name
  }

  return entries
}
