import type {VFile} from 'vfile'
import {parent, resolve} from '../fs/paths.js'
import {invalid, isNil, isRecord, isUrl, toPath} from './arguments.js'

export interface Origin {
  start: string
  /** The start is where a VFile is, and so not a file itself. */
  isDirectory: boolean
  /** All starts, if they were given as an array. */
  starts?: Array<string>
  /** The base of a relative `stopAt`, and the `cwd` of results. */
  cwd: string
}

/** Resolve the `from` and `cwd` of the fronts that know VFiles. */
export function toOrigin(from: unknown, cwd: unknown): Origin {
  const given = isNil(cwd) ? undefined : resolve('', toPath('cwd', cwd))

  if (isVFile(from)) {
    const own = resolve(given ?? '', toPath('from.cwd', from.cwd))
    const path = from.path && resolve(own, from.path)
    const start = (path && (parent(path) ?? path)) || own
    return {start, isDirectory: true, cwd: given ?? own}
  }

  if (!isNil(from) && typeof from !== 'string' && !isUrl(from)) {
    throw invalid('from', 'a path, a `file:` URL or a VFile', from)
  }

  const start = resolve(given ?? '', toPath('from', from ?? ''))
  return {start, isDirectory: false, cwd: given ?? workingDirectory() ?? start}
}

/** The same for a `from` that may be an array. The first start sets `cwd`. */
export function toOrigins(from: unknown, cwd: unknown): Origin {
  if (!Array.isArray(from)) return toOrigin(from, cwd)

  const starts = Array.from(from, (each: unknown) => {
    if (isNil(each)) throw invalid('from', 'an array of starts', from)
    return toOrigin(each, cwd).start
  })

  return {...toOrigin(from[0], cwd), starts}
}

/** By shape, as the file may come from another copy of `vfile`. */
export function isVFile(value: unknown): value is VFile {
  return (
    isRecord(value) &&
    Array.isArray(value.history) &&
    Array.isArray(value.messages)
  )
}

function workingDirectory(): string | undefined {
  try {
    return process.cwd()
  } catch {
    // It was deleted, which need not stop a search from an absolute start.
    return undefined
  }
}
