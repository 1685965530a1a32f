// Repositories for tests, and the real git to judge by.

import path from 'node:path'
import {output} from './process.js'
import {tree} from './tree.js'

/** Without the user's settings, which may have ignore rules. */
export const env = {
  PATH: process.env.PATH,
  GIT_CONFIG_NOSYSTEM: '1',
  // Git for Windows cannot open the null device as a config.
  GIT_CONFIG_GLOBAL: tree({empty: ''})('empty')
}

export function git(cwd, ...parameters) {
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@localhost']
  return output('git', [...identity, ...parameters], {cwd, env})
}

/** For a tree: what `git init` makes in `directory`. */
export function repositoryAt(directory) {
  const inside = (name) => path.posix.join(directory, '.git', name)

  return {
    [inside('HEAD')]: 'ref: refs/heads/main\n',
    [inside('objects/')]: '',
    [inside('refs/')]: ''
  }
}

/** For a tree: what `git worktree add` makes in `directory`, for the repository at `main`. */
export function worktreeAt(directory, main) {
  const name = Buffer.from(directory).toString('hex')
  const own = path.posix.join(main, '.git/worktrees', name)

  return {
    [directory + '/.git']: `gitdir: ${path.posix.relative(directory, own)}\n`,
    [own + '/HEAD']: `ref: refs/heads/${name}\n`,
    [own + '/commondir']: '../..\n'
  }
}
