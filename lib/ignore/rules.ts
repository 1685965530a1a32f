// The gitignore rules of one file.

import type {Ignore} from 'ignore'
import {ignore} from '#ignore'
import {join, windows} from '../fs/paths.js'
import type {IgnoreRule} from '../walk/plan.js'

const options = {allowRelativePaths: true, ignorecase: false}

export class Rules {
  readonly #source: string | undefined
  readonly #lines: ReadonlyArray<string>
  /** The length of the directory that they govern, with its separator. */
  readonly #offset: number
  /** By the number of directories in a path. */
  readonly #matchers: [Ignore, ...Array<Ignore>]

  /** `source` says where the rules are from. */
  constructor(source: string | undefined, text: string, directory: string) {
    this.#source = source
    this.#lines = text.split(/\r?\n/)
    this.#offset = join(directory, '').length

    const rules = this.#lines.map((line, index) => ({
      pattern: asBytes(line),
      mark: String(index)
    }))
    this.#matchers = [ignore()(options).add(rules)]
  }

  /** The rule that ignores a path; `false` if one keeps it; else nothing. */
  judge(path: string, isDirectory: boolean): IgnoreRule | false | undefined {
    let relative = asBytes(path.slice(this.#offset))
    if (windows) relative = relative.replaceAll('\\', '/')

    const matcher = this.#matcher(countSlashes(relative))
    const {rule, unignored} = matcher.test(
      isDirectory ? relative + '/' : relative
    )
    if (!rule) return unignored ? false : undefined

    const index = Number(rule.mark)
    return {
      file: this.#source,
      line: index + 1,
      text: this.#lines[index] as string
    }
  }

  /**
   * The library ignores all that is below a directory that these rules ignore.
   * But the walk only gets there if other rules brought that directory back, or
   * it is the start. So add rules that keep the directories above a path.
   */
  #matcher(depth: number): Ignore {
    const matchers = this.#matchers

    while (matchers.length <= depth) {
      const above = matchers.at(-1) as Ignore
      const keep = '!/' + '*/'.repeat(matchers.length)
      matchers.push(ignore()(options).add(above).add(keep))
    }

    return matchers[depth] as Ignore
  }
}

function countSlashes(path: string): number {
  let count = 0
  for (let at = 0; (at = path.indexOf('/', at) + 1);) count++
  return count
}

/**
 * For git, `?` is one byte. So give each byte outside ASCII a character, from
 * a range that has no white space.
 */
function asBytes(text: string): string {
  return text.replace(/[\u0080-\uFFFF]+/g, (part) =>
    Array.from(Buffer.from(part), (byte) =>
      String.fromCharCode(0x100 + byte)
    ).join('')
  )
}
