import {execFileSync} from 'node:child_process'
import fs from 'node:fs'
import {join} from 'node:path'
import {promisify} from 'node:util'
import {
  createCache,
  createIgnoreMatcher,
  findDownAll,
  isIgnoredSync
} from 'vfile-seek'
import * as tasks from '../tasks.js'
import {finder} from '../node_modules/unified-engine/lib/finder.js'
import {Ignore} from '../node_modules/unified-engine/lib/ignore.js'
import {monorepo, templateRules} from '../trees.js'

export const rules300 = () => againstGit(300)
export const rules1000 = () => againstGit(1000)

function againstGit(count) {
  const repository = monorepo()
  const {files, root} = repository
  const git = (parameters, input) =>
    execFileSync('git', parameters, {cwd: root, encoding: 'utf8', input})
      .split('\n')
      .slice(0, -1)
  const matcher = () => createIgnoreMatcher({cwd: root, git: true})

  git(['init', '--quiet'])
  fs.writeFileSync(join(root, '.gitignore'), templateRules(count))

  return {
    title: `down, and each of 10,000 paths, with ${count} ignore rules`,
    rounds: 15,
    toAnswer: (results) => results.map((each) => each.path ?? each).sort(),
    contenders: {
      ignoreFiles: () => tasks.documentsIgnoring(repository),
      ignoreMatcher: () =>
        findDownAll('.md', {from: root, ignoreMatcher: matcher()}),
      'git ls-files': () =>
        git(['ls-files', '--others', '--exclude-standard', '*.md']).map(
          (path) => join(root, path)
        ),
      ignoresSync() {
        const {ignoresSync} = matcher()
        return files.filter((file) => !ignoresSync(file))
      },
      isIgnoredSync() {
        const options = {cache: createCache(), ignoreFiles: '.gitignore'}
        return files.filter((file) => !isIgnoredSync(file, options))
      },
      'git check-ignore'() {
        const parameters = ['check-ignore', '--no-index', '--stdin']
        const ignored = new Set(git(parameters, files.join('\n')))
        return files.filter((file) => !ignored.has(file))
      }
    },
    targets: [
      ['ignoreFiles', 'git ls-files', 1],
      ['ignoreMatcher', 'git ls-files', 1],
      ['ignoresSync', 'git check-ignore', 1],
      ['isIgnoredSync', 'git check-ignore']
    ]
  }
}

export function engineFiles() {
  const {root: cwd} = monorepo()
  const ignoreName = '.gitignore'

  return {
    title: 'the files of a run of unified-engine, with 11 ignore files',
    rounds: 15,
    toAnswer: (files) =>
      files.map((file) => file.path.replace(cwd + '/', '')).sort(),
    contenders: {
      ignoreMatcher() {
        const ignoreMatcher = createIgnoreMatcher({
          cwd,
          ignore: 'node_modules',
          ignoreCase: true,
          ignoreFiles: ignoreName,
          nearest: true
        })
        return findDownAll('.md', {
          cwd,
          ignoreMatcher,
          prune: false,
          type: 'file'
        })
      },
      async 'unified-engine'() {
        const ignore = new Ignore({cwd, detectIgnore: true, ignoreName})
        const options = {cwd, extensions: ['.md'], ignore, ignorePatterns: []}
        return (await promisify(finder)(['.'], options)).files
      }
    },
    targets: [['ignoreMatcher', 'unified-engine', 3]]
  }
}

/** Ten times the rules should take about ten times as long, which is 0.1x. */
export function largeRules() {
  const {root} = monorepo(1)

  function parse(count) {
    const ignorePath = join(root, 'rules-' + count)
    fs.writeFileSync(ignorePath, templateRules(count))
    return () => createIgnoreMatcher({cwd: root, ignorePath}).ignoresSync('a')
  }

  return {
    title: 'read a large ignore file',
    rounds: 11,
    contenders: {
      '20,000 rules': parse(20_000),
      '200,000 rules': parse(200_000)
    },
    targets: [['200,000 rules', '20,000 rules']]
  }
}
