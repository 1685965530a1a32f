// What git keeps about a repository: where its own rules are, and how it compares names.

import type {Disk} from '../fs/disk.js'
import {join, resolve} from '../fs/paths.js'
import {readFile} from '../fs/read.js'
import {wait} from '../fs/task.js'
import type {Task} from '../fs/task.js'

export interface Repository {
  /** The real path of the directory that has `info/exclude`, if it can be found. */
  readonly commonDirectory?: string | undefined
  /** Whether it was made by `git worktree add`. */
  readonly isLinkedWorktree?: boolean
  /** Its own `core.ignoreCase`. */
  readonly ignoresCase?: boolean
  /** Its own `core.precomposeUnicode`, which git sets on macOS. */
  readonly precomposes?: boolean
}

/** The entries that mark a repository for the `git` option. Jujutsu has git's rules too. */
export const repositoryNames: ReadonlyArray<string> = ['.git', '.jj']

export function defaultBoundary(
  git: boolean | undefined
): ReadonlyArray<string> {
  return git ? repositoryNames : ['.git']
}

/** Of the files that this reads, only `config` has more than one line. */
const maxSize = 4_194_304 // 4 MiB

/** In a worktree or a submodule, `.git` is a file with a path. */
export function* readRepository(
  disk: Disk,
  directory: string
): Task<Repository> {
  const dotGit = join(directory, '.git')
  const target = /^gitdir: (.+)/.exec(yield* readText(disk, dotGit))?.[1]
  const gitDirectory = target
    ? yield* realpath(directory, target)
    : yield* realpath(dotGit, '')
  if (!gitDirectory) return {}

  const common = yield* readText(disk, join(gitDirectory, 'commondir'))
  const commonDirectory = common
    ? yield* realpath(gitDirectory, common)
    : gitDirectory
  const config = yield* readText(
    disk,
    join(resolve(gitDirectory, common), 'config')
  )
  return {
    commonDirectory,
    isLinkedWorktree: common !== '',
    ignoresCase: isSet(config, 'core.ignorecase'),
    precomposes: isSet(config, 'core.precomposeunicode')
  }

  /** The system resolves `..` from the real path, which matters behind a symlink. */
  function* realpath(base: string, relative: string): Task<string | undefined> {
    const real = yield* wait(disk.call('nativeRealpath', base))
    return real && relative
      ? yield* wait(disk.call('nativeRealpath', resolve(real, relative)))
      : real
  }
}

/** The last value counts, and a key without one is true. Included files are not read. */
function isSet(config: string, name: string): boolean {
  let section = ''
  let result = false

  for (const line of config.split('\n')) {
    const [, header = section, rest = ''] =
      /^\s*(?:\[([^\]]*)\])?([^#;]*)/.exec(line) as RegExpExecArray
    const [key = '', value = 'true'] = rest
      .split('=')
      .map((part) => part.trim())
    section = header

    if (`${section}.${key}`.toLowerCase() === name) {
      result = !/^"?(?:|false|no|off|0)"?$/i.test(value)
    }
  }

  return result
}

function* readText(disk: Disk, path: string): Task<string> {
  const size = yield* wait(disk.call('size', path))
  if (!size || size > maxSize) return ''
  const bytes = yield* wait(readFile(disk, path, maxSize, size))
  return new TextDecoder().decode(bytes).trim()
}
