// Random trees and rules, with git as the judge.

import assert from 'node:assert/strict'
import fc from 'fast-check'
import {test} from 'uvu'
import {check} from '../support/arbitraries.js'
import {file} from '../support/both.js'
import {env, repositoryAt} from '../support/git.js'
import {output, run} from '../support/process.js'
import {testWith} from '../support/system.js'
import {tree} from '../support/tree.js'

const withGit = testWith('git', 'names of any bytes')

const name = fc.constantFrom(
  ...'a a a b b A a.md b.md .h é à #c !d [a] e* ] -'.split(' '),
  'a b',
  'f ',
  'g\\',
  'a\r'
)
const path = (part, maxLength) =>
  fc.array(part, {minLength: 1, maxLength}).map((parts) => parts.join('/'))
const bracket = fc
  .array(
    fc.constantFrom(
      ...'a b A - - ] [ ! ^ \\ / : [:upper:] [:punct:] [:no:]'.split(' ')
    ),
    {maxLength: 4}
  )
  .map((parts) => `[${parts.join('')}]`)
// No `a**`: in a rule with a slash, git 2.39 lets that cross directories, against its manual.
const glob = fc.oneof(
  name,
  name.map((each) => each.replace(/[ !#*[\\]/g, '\\$&')),
  fc.constantFrom(
    ...'* * ** ** *** ? ?? *.md a* a.m? *.m* [ab] [!a] [a-b].md [[:upper:]] **.md \\a'.split(
      ' '
    )
  ),
  bracket
)
const rule = fc
  .tuple(
    fc.constantFrom('', '', '!'),
    fc.constantFrom('', '', '/'),
    fc.oneof(glob, path(glob, 3)),
    fc.constantFrom('', '', '/'),
    fc.constantFrom('', '', '', '  ')
  )
  .map((parts) => parts.join(''))

/** The bytes of one line. The first is always plain, so the file is not one of those that are read as text. */
const line = fc
  .tuple(
    rule,
    fc.constantFrom('\n', '\n', '\n', '\r\n', '\r\r\n', '\r'),
    fc.constantFrom('utf8', 'utf8', 'utf8', 'utf8', 'latin1', 'utf16le')
  )
  .map(([text, end, encoding]) => Buffer.from(text + end, encoding))
const content = fc
  .tuple(fc.constantFrom('', '\uFEFF'), rule, fc.array(line, {maxLength: 5}))
  .filter(([, first]) => !first.includes('\r'))
  .map(([mark, first, lines]) =>
    Buffer.concat([Buffer.from(mark + first + '\n'), ...lines])
  )

/** The entries of a tree. `nested` is how many repositories it may have inside. */
const repository = (nested) =>
  fc
    .tuple(
      fc.array(path(name, 4), {minLength: 10, maxLength: 50, size: 'max'}),
      fc.array(fc.tuple(fc.nat(), fc.nat(2), content), {
        minLength: 1,
        maxLength: 6
      }),
      fc.array(fc.tuple(fc.nat(), fc.nat(2)), {maxLength: nested})
    )
    .map(([all, ignoreFiles, repositories]) => {
      const paths = all.filter(
        (each) => !all.some((other) => other.startsWith(each + '/'))
      )
      const entries = Object.fromEntries(paths.map((each) => [each, '']))
      const place = (index, depth, last) => {
        const directories = paths[index % paths.length].split('/').slice(0, -1)
        return [...directories.slice(0, depth), last].join('/')
      }

      for (const [index, depth, bytes] of ignoreFiles) {
        entries[place(index, depth, '.gitignore')] = bytes
      }

      for (const [index, depth] of [[0, 0], ...repositories]) {
        Object.assign(entries, repositoryAt(place(index, depth, '')))
      }

      return entries
    })

/** Git lists a nested repository as a directory, so ask again in there. */
function listByGit(at, directory) {
  const parameters = ['ls-files', '--others', '--exclude-standard', '-z']

  return output('git', parameters, {cwd: at(directory), env})
    .split('\0')
    .slice(0, -1)
    .map((each) => directory + each)
    .flatMap((each) => (each.endsWith('/') ? listByGit(at, each) : each))
}

withGit('a downward search finds what git lists', () =>
  check(repository(2), async (entries) => {
    const at = tree(entries)
    const ours = await file.findDownAll(
      (each, entry) => ({
        include: entry.isFile(),
        skip: each.basename === '.git'
      }),
      {from: at(), ignoreFiles: '.gitignore'}
    )
    assert.deepEqual(at.names(ours).sort(), listByGit(at, '').sort())
  })
)

withGit(
  '`isIgnored` agrees with `git check-ignore`, also for absent paths',
  () =>
    check(
      repository(0),
      fc.array(path(name, 5), {minLength: 10}),
      async (entries, others) => {
        const at = tree(entries)
        const existing = Object.keys(entries)
          .filter((each) => !each.startsWith('.git/'))
          .flatMap((each) => [each, each.replace(/\/[^/]*$/, '')])
        const paths = [...new Set([...existing, ...others])]
        const {status, stderr, stdout} = run(
          'git',
          ['check-ignore', '--no-index', '--stdin', '-z'],
          {cwd: at(), env, input: paths.join('\0')}
        )
        assert.ok(status < 2, stderr)

        const ours = []
        const options = {cwd: at(), ignoreFiles: '.gitignore'}

        for (const each of paths) {
          if (await file.isIgnored(each, options)) ours.push(each)
        }

        assert.deepEqual(ours, stdout.split('\0').slice(0, -1))
      }
    )
)

test.run()
