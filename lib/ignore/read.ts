// Reading and parsing ignore files, without running out of memory.

import {escapeControls} from '../escape.js'
import type {Disk} from '../fs/disk.js'
import {defaultMaxSize, readFile} from '../fs/read.js'
import {wait} from '../fs/task.js'
import type {Task} from '../fs/task.js'
import {decode} from '../fs/text.js'
import {toByteString} from './glob.js'
import type {Folding} from './glob.js'
import {linesOfFile, linesOfOption} from './lines.js'
import type {Line} from './lines.js'
import {maxRuleLength, parseRules} from './rules.js'
import type {ActiveNodes} from './rules.js'

/**
 * The rules of recent short texts. Many directories can have a copy of one
 * template, and `isIgnored` is called for many paths with the same option.
 */
const recent = new Map<string, ActiveNodes>()
const maxRecent = 16
const maxRecentLength = 65_536

/**
 * The most that one reader parses. A segment is a name between slashes. At these
 * limits, the worst rules take about 400 MB.
 */
const maxSegments = 300_000
const maxBytes = 8_388_608 // 8 MiB

/** Reads the rules for one walk, check or matcher. */
export class RuleReader {
  /** Each short text counts once, however many files have it. */
  readonly #parsed = new Map<string, ActiveNodes>()
  #segments = 0
  #bytes = 0

  parseOption(rules: ReadonlyArray<string>, folding: Folding): ActiveNodes {
    return this.#parse(rules.join('\n'), linesOfOption, folding)
  }

  /** Returns `undefined` for a path that is not a regular file, unless it has to exist. */
  *read(
    disk: Disk,
    path: string,
    expected: 'anything' | 'file' | 'link',
    folding: Folding
  ): Task<ActiveNodes | undefined> {
    try {
      const bytes = yield* wait(readFile(disk, path, defaultMaxSize))
      if (bytes) return this.#parse(decode(bytes), linesOfFile, folding)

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
      throw Object.assign(new Error(escapeControls(reason), {cause}), {code})
    }
  }

  #parse(
    rules: string,
    toLines: typeof linesOfFile,
    folding: Folding
  ): ActiveNodes {
    const text = toByteString(rules)
    const isOption = toLines === linesOfOption
    const key = `${isOption} ${folding.letterCase} ${folding.composes} ${text}`
    let active = this.#parsed.get(key)
    if (active) return active

    this.#count(toLines(text))
    active = recent.get(key) ?? parseRules(toLines(text), folding, isOption)
    if (text.length > maxRecentLength) return active

    this.#parsed.set(key, active)
    recent.delete(key)
    const [oldest] = recent.set(key, active).keys()
    if (recent.size > maxRecent) recent.delete(oldest as string)
    return active
  }

  /** This comes before parsing, so that too many rules are refused quickly. */
  #count(lines: Iterable<Line>): void {
    let segments = this.#segments
    let bytes = this.#bytes

    for (const {text} of lines) {
      if (text.startsWith('#')) continue
      bytes += text.length
      // A rule that is too long gets an error of its own.
      if (text.length <= maxRuleLength) {
        segments += text.match(/[^/]+/g)?.length ?? 0
      }
      if (segments <= maxSegments && bytes <= maxBytes) continue

      throw new RangeError(
        'there are too many ignore rules; the limit is 8 MiB of rules, with 300,000 path segments'
      )
    }

    this.#segments = segments
    this.#bytes = bytes
  }
}
