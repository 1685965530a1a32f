// Random trees and rules. A matcher's walk has to agree with its own checks,
// with git, and with unified-engine.

import assert from 'node:assert/strict'
import path from 'node:path'
import {PassThrough} from 'node:stream'
import fc from 'fast-check'
import {remark} from 'remark'
import {engine} from 'unified-engine'
import {test} from 'uvu'
import {createIgnoreMatcher, findDownAll, findDownAllSync} from 'vfile-seek'
import {checkShare, optional} from '../support/arbitraries.js'
import {env, git, repositoryAt, worktreeAt} from '../support/git.js'
import {run} from '../support/process.js'
import {testWith} from '../support/system.js'
import {tree} from '../support/tree.js'

const check = (...parts) => checkShare(0.6, ...parts)
const join = path.posix.join
const oneOf = (words) => fc.constantFrom(...words.split(' '))
const directory = fc
  .array(oneOf('a a A b .h'), {maxLength: 3})
  .map((names) => join('top', ...names))
const page = fc
  .tuple(directory, oneOf('x.md X.md y.md z.txt'))
  .map((parts) => join(...parts))
const pattern = fc
  .array(oneOf('a A b x.md X.MD y.* *.md * ** [a-b] .h'), {
    minLength: 1,
    maxLength: 2
  })
  .map((names) => names.join('/'))
const rulesOf = (signs, ends) =>
  fc.array(
    fc
      .tuple(signs, fc.constantFrom('', '', '/'), pattern, ends)
      .map((parts) => parts.join('')),
    {maxLength: 3}
  )
const anySign = fc.constantFrom('', '', '!')
const rules = rulesOf(anySign, fc.constantFrom('', '', '/'))

/** Pages, and ignore files that have one of `names`. */
const files = (names, content) =>
  fc
    .tuple(
      fc.array(page, {minLength: 10, maxLength: 40, size: 'max'}),
      fc.array(fc.tuple(directory, oneOf(names), content), {maxLength: 6})
    )
    .map(([pages, ignoreFiles]) => ({
      ...Object.fromEntries(pages.map((each) => [each, ''])),
      ...Object.fromEntries(
        ignoreFiles.map(([at, name, lines]) => [
          join(at, name),
          lines.join('\n')
        ])
      )
    }))

/** The repository `top`, with others inside it, each of one of `kinds`. */
const repositories = (kinds) =>
  fc
    .tuple(
      rules,
      fc.uniqueArray(fc.tuple(directory, oneOf(kinds)), {
        maxLength: 3,
        selector: ([at]) => at.toLowerCase()
      })
    )
    .map(([exclude, nested]) =>
      Object.assign(
        {...repositoryAt('top'), 'top/.git/info/exclude': exclude.join('\n')},
        ...nested
          .filter(([at]) => at !== 'top')
          .map(([at, kind]) =>
            kind === 'worktree' ? worktreeAt(at, 'top') : repositoryAt(at)
          )
      )
    )

const anything = () => true
const isFile = (_, entry) => entry.isFile()

test('from any start, a walk leaves out exactly what `ignores` does', () =>
  check(
    files('.gitignore .own', rules),
    repositories('repository worktree'),
    fc.record({
      git: fc.boolean(),
      nearest: fc.boolean(),
      ignoreCase: fc.boolean(),
      ignoreFiles: optional('.own', ['.own', '.gitignore']),
      ignore: rules,
      boundary: optional([])
    }),
    rules,
    directory,
    fc.array(fc.oneof(fc.constant('.'), directory, page), {minLength: 3}),
    async (entries, nested, options, list, cwd, starts) => {
      const at = tree({...entries, ...nested, 'top/a/list': list.join('\n')})
      const ignorePath = at('top/a/list')
      const create = () =>
        createIgnoreMatcher({
          ...options,
          ignorePath,
          cwd: at(cwd),
          stopAt: at()
        })
      const [checker, reused] = [create(), create()]

      for (const from of starts.map((start) => at(start))) {
        const all = findDownAllSync(anything, {from})
        const expected = all.filter((each) => !checker.ignoresSync(each))
        const verdicts = await Promise.all(all.map(create().ignores))

        for (const actual of [
          all.filter((_, index) => !verdicts[index]),
          findDownAllSync(anything, {from, ignoreMatcher: create()}),
          await findDownAll(anything, {from, ignoreMatcher: create()}),
          await findDownAll(anything, {from, ignoreMatcher: reused})
        ]) {
          assert.deepEqual(at.names(actual), at.names(expected))
        }
      }
    }
  ))

const withGit = testWith('git', 'names of any bytes')

withGit('with `git`, a walk finds what git lists, in a worktree too', () =>
  check(
    files('.gitignore', rules),
    repositories('worktree'),
    directory,
    async (entries, nested, start) => {
      const at = tree({...entries, ...nested, [start + '/']: ''})
      const cwd = at(start)
      const flags = ['--cached', '--others', '--exclude-standard', '-z']
      // Git prints a worktree as a directory, without its files.
      const listed = git(cwd, 'ls-files', ...flags)
        .split('\0')
        .filter((each) => each && !each.endsWith('/'))
        .map((each) => join(start, each))
      const ignoreMatcher = createIgnoreMatcher({cwd, git: true})
      const ours = await findDownAll(isFile, {cwd, ignoreMatcher})

      assert.deepEqual(at.names(ours).sort(), listed.sort())
    }
  )
)

withGit('`explain` agrees with `git check-ignore -v`', () =>
  check(
    files('.gitignore', rules),
    rules,
    fc.array(fc.oneof(page, directory), {minLength: 20}),
    async (entries, exclude, others) => {
      const at = tree({
        ...entries,
        ...repositoryAt('top'),
        'top/.git/info/exclude': exclude.join('\n')
      })
      const cwd = at('top')
      const paths = [...Object.keys(entries), ...others]
        .filter((each) => each !== 'top')
        .map((each) => each.slice('top/'.length))
      const {stdout} = run(
        'git',
        ['check-ignore', '--verbose', '--non-matching', '--stdin', '-z'],
        {cwd, env, input: paths.join('\0')}
      )
      const matcher = createIgnoreMatcher({cwd, git: true})
      const ours = paths.flatMap((each) => {
        const {file, ignored, line = '', rule = ''} = matcher.explainSync(each)
        assert.equal(ignored, /^[^!]/.test(rule))
        return [file ? path.relative(cwd, file) : '', String(line), rule, each]
      })

      assert.deepEqual(ours, stdout.split('\0').slice(0, -1))
    }
  )
)

// docs/ignore.md lists what differs, and so is not drawn here: rules that end in
// a slash, and a `!` in `ignorePatterns`.
const engineRules = rulesOf(anySign, fc.constant(''))

test('with `nearest` and `ignoreCase`, a walk finds what unified-engine processes', () =>
  check(
    files('.remarkignore', engineRules),
    repositories('repository worktree'),
    rulesOf(fc.constant(''), fc.constant('')),
    fc.option(fc.tuple(directory, engineRules), {freq: 2}),
    async (entries, nested, ignore, list) => {
      const ignorePath = list ? join(list[0], 'list') : undefined
      const at = tree({
        ...entries,
        ...nested,
        ...(list && {[ignorePath]: list[1].join('\n')}),
        'top/node_modules/x.md': ''
      })
      const cwd = at('top')
      const common = {cwd, ignorePath: ignorePath && at(ignorePath)}

      const theirs = await processedByEngine({
        ...common,
        ignoreName: '.remarkignore',
        ignorePatterns: ignore
      })
      const ignoreMatcher = createIgnoreMatcher({
        ...common,
        ignoreFiles: ignorePath ? [] : '.remarkignore',
        ignore: [...ignore, 'node_modules'],
        ignoreCase: true,
        nearest: true
      })
      const options = {cwd, ignoreMatcher, prune: false, type: 'file'}
      const ours = await findDownAll('.md', options)

      assert.deepEqual(
        ours.map((each) => path.relative(cwd, each.path)).sort(),
        theirs.sort()
      )
    }
  ))

function processedByEngine(options) {
  return new Promise((resolve, reject) => {
    engine(
      {
        ...options,
        processor: remark,
        files: ['.'],
        extensions: ['md'],
        out: false,
        streamError: new PassThrough().resume()
      },
      (error, _, context) =>
        error ? reject(error) : resolve(context.files.map((each) => each.path))
    )
  })
}

test.run()
