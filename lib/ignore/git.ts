// Finding the directory in which git keeps what a repository's worktrees share.

import {wait} from '../async/task.js'
import type {Task} from '../async/task.js'
import type {Disk} from '../fs/disk.js'
import {join, resolve} from '../fs/paths.js'
import {readFile} from '../fs/read.js'

export interface Repository {
  /** The real path of the directory that has `info/exclude`, if it can be found. */
  readonly commonDirectory: string | undefined
  /** Whether it was made by `git worktree add`. */
  readonly isLinkedWorktree: boolean
}

/** The files that this reads have one path in them. */
const maxSize = 64 * 1024

/** `directory` contains `.git`. In a worktree or a submodule, that is a file with a path. */
export function* readRepository(
  disk: Disk,
  directory: string
): Task<Repository> {
  const dotGit = join(directory, '.git')
  const target = /^gitdir: (.+)/.exec(yield* readText(disk, dotGit))?.[1]
  const gitDirectory = target ? resolve(directory, target) : dotGit
  const common = yield* readText(disk, join(gitDirectory, 'commondir'))

  return {
    commonDirectory: yield* wait(
      disk.call('nativeRealpath', resolve(gitDirectory, common))
    ),
    isLinkedWorktree: common !== ''
  }
}

function* readText(disk: Disk, path: string): Task<string> {
  const size = yield* wait(disk.call('size', path))
  if (!size || size > maxSize) return ''
  const bytes = yield* wait(readFile(disk, path, maxSize, size))
  return new TextDecoder().decode(bytes).trim()
}
