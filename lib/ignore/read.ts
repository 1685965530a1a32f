// Reading and parsing ignore files, without running out of memory.

import {wait} from '../async/task.js'
import type {Task} from '../async/task.js'
import type {Disk} from '../fs/disk.js'
import {defaultMaxSize, readFile} from '../fs/read.js'
import {createRequire} from '../libraries/create-require.js'
import {toByteString} from './glob.js'
import {decodeRules, linesOfFile, linesOfOption} from './lines.js'
import {parseRules} from './rules.js'
import type {ActiveNodes} from './rules.js'

/**
 * The rules of recent short texts. Many directories can have a copy of one
 * template, and `isIgnored` is called for many paths with the same option.
 */
const recent = new Map<string, ActiveNodes>()
const maxRecent = 16
const maxRecentLength = 64 * 1024

/** Parsed rules take up to about 100 times their size, so the heap is checked this often. */
const segmentsPerCheck = 50_000
const maxShareOfHeap = 0.6

/** Reads the rules for one walk, check or matcher. */
export class RuleReader {
  readonly #ignoreCase: boolean
  #segments = 0

  constructor(ignoreCase: boolean) {
    this.#ignoreCase = ignoreCase
  }

  parseOption(rules: ReadonlyArray<string>): ActiveNodes {
    return this.#parse(toByteString(rules.join('\n')), linesOfOption)
  }

  /** Returns `undefined` for a path that is not a regular file, unless it has to exist. */
  *read(
    disk: Disk,
    path: string,
    expected: 'anything' | 'file' | 'link'
  ): Task<ActiveNodes | undefined> {
    try {
      const bytes = yield* wait(readFile(disk, path, defaultMaxSize))
      if (bytes) return this.#parse(decodeRules(bytes), linesOfFile)

      // This throws for a missing path or a broken symlink.
      if (expected !== 'anything') yield* wait(disk.call('realpath', path))
      if (expected === 'file') throw new Error('it is not a regular file')
      return undefined
    } catch (cause) {
      const {code, message} = cause as NodeJS.ErrnoException
      const detail =
        cause instanceof RangeError && message.includes('`maxSize`')
          ? 'it is larger than 32 MiB, the limit for an ignore file'
          : message
      const reason = `Cannot read ignore file \`${path}\`: ${detail}`
      throw Object.assign(new Error(reason, {cause}), {code})
    }
  }

  #parse(text: string, toLines: typeof linesOfFile): ActiveNodes {
    const parse = (): ActiveNodes =>
      parseRules(toLines(text), this.#ignoreCase, () => this.#checkHeap())
    if (text.length > maxRecentLength) return parse()

    const key = `${toLines === linesOfFile} ${this.#ignoreCase} ${text}`
    const active = recent.get(key) ?? parse()
    recent.delete(key)
    const [oldest] = recent.set(key, active).keys()
    if (recent.size > maxRecent) recent.delete(oldest as string)
    return active
  }

  #checkHeap(): void {
    if (++this.#segments % segmentsPerCheck !== 0) return

    // Loaded here, because it adds to the start-up time.
    const v8: typeof import('node:v8') = createRequire(process.execPath)(
      'node:v8'
    )
    const heap = v8.getHeapStatistics()
    if (heap.used_heap_size < heap.heap_size_limit * maxShareOfHeap) return

    throw new RangeError(
      'there are too many ignore rules for the heap; raise `--max-old-space-size`'
    )
  }
}
