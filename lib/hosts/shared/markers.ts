// A marker is a small file that a host watches in place of paths that it cannot
// watch itself, such as missing ones. When one of those paths changes, the marker
// is rewritten, and so the host compiles again.
//
// | module                         | lasts                 | a marker contains      |
// | ------------------------------ | --------------------- | ---------------------- |
// | `temporary-markers.ts`         | until the host closes | a number               |
// | `cached-markers.ts`            | from run to run       | the state of its paths |
//
// The class also writes the few other small files that an integration keeps.

import {createHash} from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'
import {attempt} from './path-state.js'
import type {OnError} from './warn.js'

/** The markers in one directory. Writes are sync, so that none is under way when it is removed. */
export class Markers {
  readonly directory: string
  readonly #onError: OnError
  #touches = 0

  constructor(directory: string, onError: OnError) {
    this.directory = directory
    this.#onError = onError
  }

  pathOf(name: string): string {
    return path.join(this.directory, name)
  }

  names(): Array<string> {
    return attempt(() => fs.readdirSync(this.directory)) ?? []
  }

  read(name: string): string | undefined {
    return attempt(() => fs.readFileSync(this.pathOf(name), 'utf8'))
  }

  /** Write a marker, unless it has this text. Returns its path, or `undefined` if that fails. */
  write(name: string, text: string): string | undefined {
    try {
      if (this.read(name) !== text) {
        this.prepareDirectory()
        fs.writeFileSync(this.pathOf(name), text)
      }

      return this.pathOf(name)
    } catch (error) {
      this.#onError(error)
      return undefined
    }
  }

  /** Create an empty marker, unless there is one. Returns the same as `write`. */
  create(name: string): string | undefined {
    return this.write(name, this.read(name) ?? '')
  }

  /** Give a marker new text, so that the host sees a change. */
  touch(name: string): void {
    this.write(name, String(++this.#touches))
  }

  delete(name: string): void {
    attempt(() => fs.unlinkSync(this.pathOf(name)))
  }

  protected prepareDirectory(): void {
    fs.mkdirSync(this.directory, {recursive: true})
  }
}

/** A short file name that is the same for the same parts. */
export function toMarkerName(parts: ReadonlyArray<string>): string {
  return createHash('sha256')
    .update(parts.join('\0'))
    .digest('hex')
    .slice(0, 16)
}
