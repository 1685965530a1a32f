import path from 'node:path'
import {VFile} from 'vfile'
import {tree} from '../support/tree.js'

/** The names of a config, by priority. Only the last is ever there. */
export const names = [
  '.toolrc',
  '.toolrc.cjs',
  '.toolrc.js',
  '.toolrc.mjs',
  '.toolrc.yaml',
  '.toolrc.yml',
  'tool.config.js',
  'tool.json'
]

const top = {'package.json': '{}', 'tool.json': '{"tool": true}'}

/** A start that is 10 levels below the answer, with 30 entries a level. */
export function deep() {
  const entries = {...top}
  const levels = range(11).map((level) => 'level/'.repeat(level))

  for (const level of levels) {
    for (const index of range(29)) entries[`${level}file-${index}.md`] = ''
  }

  const at = tree(entries)
  const directories = levels.map((level) => at(level)).reverse()
  return {at, directories, start: directories[0]}
}

/** A start that holds 20,000 entries, directly below the answer. */
export function wide() {
  const files = range(20_000).map((index) => [`wide/file-${index}.md`, ''])
  const at = tree({...top, ...Object.fromEntries(files)})
  return {at, start: at('wide')}
}

/**
 * Generated rules of the kinds that are in the usual templates
 * for Node.js and Visual Studio. They match nothing in the trees here.
 */
export function templateRules(count) {
  const kinds = [
    (word) => `*.${word}`,
    (word) => `${word}/`,
    (word) => `*.${word}.e`,
    (word) => `.${word}`,
    (word) => `[Aa]${word}/`,
    (word) => `${word}-debug.log*`,
    (word) => `**/${word}/*`,
    (word) => `*_${word}.[Cc]ache`,
    (word) => `!${word}/file.md`,
    (word) => `*${word}*`,
    (word) => `${word}.e`,
    (word) => `*.${word.slice(-2)}[0-9]`
  ]

  return range(count)
    .map((index) =>
      kinds[index % kinds.length]('q' + (index * 37).toString(36))
    )
    .join('\n')
}

/** 2,000 pages in 200 directories, four levels below a YAML config of 30 lines. */
export function site() {
  const pages = range(2000)
    .map(
      (index) =>
        `src/content/part-${index % 10}/topic-${index % 200}/page-${index}.md`
    )
    .sort()
  const at = tree({
    '.toolrc.yaml': range(30)
      .map((index) => `option-${index}: value ${index}\n`)
      .join(''),
    'package.json': '{}',
    ...Object.fromEntries(pages.map((page) => [page, '']))
  })
  return {
    root: at(),
    vfiles: toFiles(
      pages.map((page) => at(page)),
      at()
    )
  }
}

const usualRules = `node_modules/ dist/ coverage/ .cache/ .env .env.* !.env.example
*.log *.tgz *.tsbuildinfo *.min.js .DS_Store .idea/ /tmp/ **/generated/** file-9.md`

/**
 * Packages of 100 directories each, that hold 10 files of 1 kB each. Their
 * `.gitignore` files leave out a tenth of the directories and of the files.
 */
export function monorepo(packages = 10) {
  const page = 'Some words of text. '.repeat(50)
  const many = range(1000).map(
    (index) => [`name-${index}`, `*.e${index}`, `/a/b${index}/`][index % 3]
  )
  const root = tree({
    ...top,
    '.git/': '',
    '.gitignore': usualRules.replaceAll(' ', '\n'),
    '.manyignore': many.join('\n'),
    ...Object.fromEntries(
      range(packages).map((index) => [
        `package-${index}/.gitignore`,
        '/part-9/'
      ])
    ),
    ...Object.fromEntries(filesOf('', packages).map((file) => [file, page]))
  })()
  return describe(root, packages)
}

/** The files of an existing monorepo, as paths and as VFiles. */
export function describe(root, packages) {
  const files = filesOf(root, packages)
  return {root, files, vfiles: toFiles(files, root)}
}

/** The extra work for a caller who gets paths but needs VFiles. */
export function toFiles(paths, cwd) {
  return paths.map((path) => new VFile({cwd, path}))
}

/** The paths of the files of a monorepo. */
function filesOf(root, packages) {
  return range(packages * 1000).map((index) =>
    path.join(
      root,
      `package-${Math.floor(index / 1000)}`,
      `part-${Math.floor(index / 100) % 10}`,
      `page-${Math.floor(index / 10) % 10}`,
      `file-${index % 10}.md`
    )
  )
}

function range(length) {
  return Array.from({length}, (_, index) => index)
}
