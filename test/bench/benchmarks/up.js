import fs from 'node:fs'
import {dirname, join} from 'node:path'
import ancesdir from 'ancesdir'
import * as empathic from 'empathic/find'
import * as findUp from 'find-up'
import * as simple from 'find-up-simple'
import * as vfileFindUp from 'vfile-find-up'
import * as seek from 'vfile-seek'
import * as strings from 'vfile-seek/string'
import {firstSearchFrom} from '../new-process.js'
import * as tasks from '../tasks.js'
import {deep, monorepo, names, wide} from '../trees.js'

const name = 'package.json'

export function start() {
  const first = firstSearchFrom(deep().start)

  return {
    title: 'new process: import and first look-up',
    rounds: 41,
    contenders: {
      baseline: first('vfile-seek-baseline'),
      '/string': first('vfile-seek/string'),
      'find-up': first('find-up'),
      empathic: first('empathic/find'),
      'find-up-simple': first('find-up-simple'),
      'root entry': first('vfile-seek'),
      'vfile-find-up': first('vfile-find-up')
    },
    targets: [
      ['/string', 'find-up'],
      ['/string', 'empathic'],
      ['/string', 'find-up-simple'],
      ['/string', 'baseline'],
      ['root entry', 'vfile-find-up']
    ]
  }
}

export function oneSync() {
  const {directories, start: cwd} = deep()
  const paths = directories.map((directory) => join(directory, name))
  const quietly = {throwIfNoEntry: false}

  return {
    title: 'one name, 10 levels up, sync',
    rounds: 301,
    calls: 100,
    contenders: {
      baseline: () => paths.find((path) => fs.statSync(path, quietly)),
      '/string': () => strings.findUpSync(name, {cwd}),
      empathic: () => empathic.up(name, {cwd}),
      'find-up-simple': () => simple.findUpSync(name, {cwd}),
      'find-up': () => findUp.findUpSync(name, {cwd}),
      'root entry': () => seek.findUpSync(name, cwd).path
    },
    targets: [
      ['/string', 'empathic', 1],
      ['/string', 'baseline']
    ]
  }
}

export function oneAsync() {
  const {directories, start: cwd} = deep()
  const levels = directories.map((directory) => [join(directory, name)])

  return {
    title: 'one name, 10 levels up, async',
    rounds: 101,
    calls: 20,
    contenders: {
      baseline: () => statByLevel(levels),
      '/string': () => strings.findUp(name, {cwd}),
      'find-up-simple': () => simple.findUp(name, {cwd}),
      'find-up': () => findUp.findUp(name, {cwd}),
      'root entry': async () => (await seek.findUp(name, cwd)).path,
      'vfile-find-up': async () => (await vfileFindUp.findUp(name, cwd)).path
    },
    targets: [
      ['/string', 'find-up-simple', 1.1],
      ['root entry', 'vfile-find-up', 2]
    ]
  }
}

export function eightNames() {
  const {directories, start: cwd} = deep()
  const levels = directories.map((at) => names.map((each) => join(at, each)))

  return {
    title: '8 names, 10 levels up, async',
    rounds: 101,
    calls: 10,
    contenders: {
      baseline: () => statByLevel(levels),
      '/string': () => strings.findUp(names, {cwd}),
      'find-up': () => findUp.findUp(names, {cwd})
    },
    targets: [
      ['/string', 'find-up', 2],
      ['/string', 'baseline']
    ]
  }
}

export function largeDirectory() {
  const {at, start: cwd} = wide()

  return {
    title: 'one name, from a directory of 20,000 entries',
    rounds: 15,
    calls: 10,
    contenders: {
      baseline: () => statByLevel([[cwd + '/' + name], [at(name)]]),
      'root entry': async () => (await seek.findUp(name, cwd)).path,
      'vfile-find-up': async () => (await vfileFindUp.findUp(name, cwd)).path
    },
    targets: [['root entry', 'vfile-find-up', 100]]
  }
}

export function manyAsync() {
  const repository = monorepo()
  async function peer() {
    const find = (file) => vfileFindUp.findUp(name, dirname(file))
    return (await Promise.all(repository.files.map(find))).map(
      (found) => found.path
    )
  }

  return {
    title: '10,000 files in 1,000 directories, all at once',
    rounds: 11,
    contenders: {
      'root entry': () => tasks.manyAsync(repository),
      'vfile-find-up': peer
    },
    targets: [['root entry', 'vfile-find-up', 10]]
  }
}

export function manySync() {
  const repository = monorepo()

  return {
    title: '10,000 files in 1,000 directories, sync',
    rounds: 41,
    // ancesdir answers with the directory.
    toAnswer: (paths) =>
      paths.map((path) => path.replace(/.package\.json$/, '')),
    contenders: {
      '/string': () => tasks.manySync(repository),
      ancesdir() {
        ancesdir.clearCache()
        return repository.files.map((file) => ancesdir.default(file))
      }
    },
    targets: [['/string', 'ancesdir', 4]]
  }
}

/** Bare async `stat` calls: those of one level together, level after level. */
async function statByLevel(levels) {
  const stat = (path) =>
    new Promise((resolve) =>
      fs.stat(path, (_, stats) => resolve(stats && path))
    )

  for (const paths of levels) {
    const found = (await Promise.all(paths.map(stat))).find(Boolean)
    if (found) return found
  }
}
