// Temporary files that stand for paths which a host cannot watch, such as missing
// ones. The host watches a stamp, which is rewritten when one of those changes.

import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import type {OnError} from './warn.js'

export class Stamps {
  readonly #onError: OnError
  readonly #files = new Map<string, string>()
  #directory: string | undefined
  #writes = 0

  constructor(onError: OnError) {
    this.#onError = onError
  }

  /** The path of the stamp with this key, or `undefined` if it cannot be created. */
  get(key: string): string | undefined {
    if (!this.#files.has(key)) {
      this.#tryOrWarn(() => {
        const name = 'config-changes' + (this.#files.size || '')
        const file = path.join((this.#directory ??= this.#create()), name)
        fs.writeFileSync(file, '')
        this.#files.set(key, file)
      })
    }

    return this.#files.get(key)
  }

  /** A sync write, so that none is under way when the directory is removed. */
  touch(key: string): void {
    const file = this.#files.get(key)
    if (file) {
      this.#tryOrWarn(() => fs.writeFileSync(file, String(++this.#writes)))
    }
  }

  readonly remove: () => void = () => {
    const directory = this.#directory
    process.off('exit', this.remove)
    if (directory) {
      this.#tryOrWarn(() =>
        fs.rmSync(directory, {force: true, recursive: true})
      )
    }
  }

  #create(): string {
    const directory = fs.mkdtempSync(path.join(os.tmpdir(), 'vfile-seek-'))
    process.on('exit', this.remove)
    return fs.realpathSync.native(directory)
  }

  #tryOrWarn(write: () => void): void {
    try {
      write()
    } catch (error) {
      this.#onError(error)
    }
  }
}
