import {readFile} from 'node:fs/promises'
import {fdir as Fdir} from 'fdir'
import * as findUp from 'find-up'
import {globby} from 'globby'
import {glob} from 'tinyglobby'
import * as vfileFindDown from 'vfile-find-down'
import * as tasks from '../tasks.js'
import {readAll, readBaseline} from '../baselines.js'
import {monorepo, toFiles} from '../trees.js'

const toAnswer = (files) => files.map((file) => `${file.path} ${file}`).sort()
const tinyglobby = (cwd) => glob('**/*.md', {absolute: true, cwd})

export function down() {
  const repository = monorepo()
  const {root} = repository
  const crawler = new Fdir().filter((path) => path === 'missing.json')

  return {
    title: 'down through 1,000 directories, no match, async',
    rounds: 41,
    calls: 3,
    contenders: {
      '/string': () => tasks.downString(repository),
      'root entry': () => tasks.downRoot(repository),
      'find-up': () => findUp.findDown('missing.json', {cwd: root, depth: 9}),
      fdir: async () => (await crawler.crawl(root).withPromise())[0]
    },
    targets: [
      ['/string', 'find-up', 3],
      ['/string', 'fdir', 0.8],
      ['root entry', 'find-up', 3],
      ['root entry', 'fdir', 0.8]
    ]
  }
}

export function documents() {
  const repository = monorepo()
  const {root} = repository
  const crawler = new Fdir()
    .withFullPaths()
    .exclude((name) => name.startsWith('.') || name === 'node_modules')
    .filter((path) => path.endsWith('.md'))

  return {
    title: 'down, 10,000 results',
    rounds: 31,
    calls: 2,
    toAnswer,
    contenders: {
      'root entry': () => tasks.documents(repository),
      'vfile-find-down': () => vfileFindDown.findDownAll('.md', root),
      tinyglobby: async () => toFiles(await tinyglobby(root), root),
      fdir: async () => toFiles(await crawler.crawl(root).withPromise(), root)
    },
    targets: [
      ['root entry', 'vfile-find-down', 4],
      ['root entry', 'tinyglobby', 1],
      ['root entry', 'fdir', 0.8]
    ]
  }
}

export function documentsRead() {
  const repository = monorepo()
  const {root} = repository

  return {
    title: 'down, 10,000 results, read',
    rounds: 21,
    toAnswer,
    contenders: {
      baseline: () => readBaseline(repository),
      'root entry': () => tasks.documentsRead(repository),
      tinyglobby: async () =>
        readAll(await tinyglobby(root), root, 64, readFile)
    },
    targets: [
      ['root entry', 'tinyglobby'],
      ['root entry', 'baseline']
    ]
  }
}

export function documentsIgnoring() {
  const repository = monorepo()
  const {root} = repository
  const options = {absolute: true, cwd: root, gitignore: true}

  return {
    title: 'down, with 11 ignore files that leave 8,100 results',
    rounds: 21,
    toAnswer,
    contenders: {
      'root entry': () => tasks.documentsIgnoring(repository),
      globby: async () => toFiles(await globby('**/*.md', options), root)
    },
    targets: [['root entry', 'globby', 4]]
  }
}
