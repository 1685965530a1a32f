// Very large ignore files, each in a process with a heap of 512 MB. Work that is
// not linear would not end before the runner gives up.

import assert from 'node:assert/strict'
import v8 from 'node:v8'
import {test} from 'uvu'
import {isIgnoredSync} from 'vfile-seek'
import {file} from '../support/both.js'
import {repositoryAt} from '../support/git.js'
import {asProgram, output, skipCoverageOfPrograms} from '../support/process.js'
import {has, testWith} from '../support/system.js'
import {tree} from '../support/tree.js'

skipCoverageOfPrograms()

const thorough = testWith('TEST_ALL')

function withHeap(work, input) {
  const flag = '--max-old-space-size=512'
  return JSON.parse(output(process.execPath, [flag, ...asProgram(work, input)]))
}

/** Whether `a.log` and `a.md` are ignored, or the error. */
function check(rules) {
  const at = tree({'.git/': '', '.gitignore': rules + '\n*.log\n'})

  return withHeap(async (cwd) => {
    const {createIgnoreMatcher} = await import('vfile-seek')
    const matcher = createIgnoreMatcher({cwd, git: true})

    try {
      return ['a.log', 'a.md'].map((name) => matcher.ignoresSync(name))
    } catch (error) {
      return error.message
    }
  }, at())
}

for (const [title, rules] of Object.entries({
  'a million slashes': () => '/'.repeat(1e6),
  '33 million blank lines': () => '\n'.repeat(33e6),
  'a class that is opened again and again': () => '[[:'.repeat(3e5) + ']',
  'a million stars': () => '*'.repeat(1e6) + 'x'
})) {
  test(`the other rules hold beside ${title}`, () => {
    assert.deepEqual(check(rules()), [true, false])
  })
}

test('a rule over 1 MiB is refused with its file and line', async () => {
  const at = tree({'.git/': '', '.gitignore': '\n' + 'a/'.repeat(6e5)})

  await assert.rejects(file.isIgnored(at('a'), {ignoreFiles: '.gitignore'}), {
    message: /\.gitignore`: the rule on line 2 is longer than 1 MiB$/
  })
})

test('the limit on rules does not depend on the heap', () => {
  const ignore = Array.from({length: 30_000}, (_, n) => 'a/' + n)
  const {getHeapStatistics} = v8
  v8.getHeapStatistics = () => ({heap_size_limit: 10, used_heap_size: 9})

  try {
    assert.equal(isIgnoredSync('a/7', {ignore}), true)
  } finally {
    v8.getHeapStatistics = getHeapStatistics
  }
})

test('rules past the limit are refused, in one file or in many', async () => {
  const rules = (n) => `${n}${'/a'.repeat(99)}\n`.repeat(1200)
  assert.match(check(rules(0).repeat(3)), /too many ignore rules; the limit is/)
  assert.match(
    check(('a'.repeat(1e6) + '\n').repeat(9)),
    /too many ignore rules/
  )

  const at = tree({
    '.git/': '',
    'a/.gitignore': rules(1),
    'b/.gitignore': rules(2),
    'c/.gitignore': rules(3)
  })
  await assert.rejects(
    file.findDown('x', {cwd: at(), git: true}),
    /c.\.gitignore`: there are too many/
  )
})

for (const [title, toRule, count] of [
  ['names', (n) => n + '/a'.repeat(99), 2999],
  ['globs', (n) => n + '/*abc?defghijklmnopq'.repeat(99), 2999],
  ['classes', (n) => n + '/[a][b][c][d][e][f][g][h]ab'.repeat(99), 2999],
  ['short rules', (n) => `*${n}[a][b][c][d]`, 299_990]
]) {
  thorough(`rules at the limit fit the heap: ${title}`, () => {
    const rules = Array.from({length: count}, (_, n) => toRule(n))
    assert.deepEqual(check(rules.join('\n')), [true, false])
  })
}

test('the error for a file over 32 MiB gives that limit', async () => {
  const at = tree({'.git/': '', '.gitignore': Buffer.alloc(2 ** 25 + 1, '\n')})

  await assert.rejects(file.isIgnored(at('a'), {ignoreFiles: '.gitignore'}), {
    message: /: it is larger than 32 MiB, the limit for an ignore file$/
  })
})

thorough(
  '8,000 sibling directories with copies of one template share its rules',
  () => {
    const rules = Array.from({length: 300}, (_, n) => `cache-${n}/*.tmp`)
    const template = [...rules, '.gitignore'].join('\n')
    const entries = {'.git/': '', 'a.md': ''}
    for (let n = 0; n < 8000; n++) entries[n + '/.gitignore'] = template

    const counts = withHeap(async (cwd) => {
      const {createIgnoreMatcher, findDownAll} = await import('vfile-seek')
      const ignoreMatcher = createIgnoreMatcher({cwd, git: true})
      const counts = []

      for (const options of [{ignoreMatcher}, {ignoreFiles: '.gitignore'}]) {
        const all = await findDownAll(['.md', '.gitignore'], {cwd, ...options})
        counts.push(all.length)
      }

      return counts
    }, tree(entries)())
    assert.deepEqual(counts, [1, 1])
  }
)

test('a matcher that is asked about many directories forgets those without rules', () => {
  const at = tree({
    ...repositoryAt('project'),
    'project/.git/info/exclude': 'excluded',
    'project/a/.gitignore': '*.log'
  })

  async function work({count, root}) {
    const {rmSync} = await import('node:fs')
    const {createIgnoreMatcher} = await import('vfile-seek')
    const {ignoresSync} = createIgnoreMatcher({
      cwd: root + '/project',
      git: true
    })
    const answers = () =>
      ['a/b/c.log', 'a/excluded', 'a/b/c.md'].map(ignoresSync)
    const before = answers()
    let ignored = 0
    let mostBytes = 0

    for (const name of ['.git', 'a/.gitignore']) {
      rmSync(`${root}/project/${name}`, {recursive: true})
    }

    for (let n = 0; n < count; n++) {
      // Every tenth is outside the matcher's root, and has to find its own.
      if (ignoresSync(`${n % 10 ? 'a' : '../other'}/${n}/b.log`)) ignored++
      if (n % 10_000 !== 9999) continue
      globalThis.gc()
      mostBytes = Math.max(mostBytes, process.memoryUsage().heapUsed)
    }

    return {after: answers(), before, ignored, mostBytes}
  }

  const count = has.TEST_ALL ? 400_000 : 120_000
  const {mostBytes, ...results} = JSON.parse(
    output(process.execPath, [
      '--expose-gc',
      ...asProgram(work, {count, root: at()})
    ])
  )
  const answers = [true, true, false]
  assert.deepEqual(results, {
    after: answers,
    before: answers,
    ignored: 0.9 * count
  })
  assert.ok(mostBytes < 60e6, `${mostBytes} bytes`)
})

thorough('100,000 checks in one `Promise.all`', () => {
  const counts = withHeap(
    async (cwd) => {
      const api = await import('vfile-seek')
      const options = {cwd, ignoreFiles: '.gitignore', cache: api.createCache()}
      const counts = []

      for (const ignores of [
        api.createIgnoreMatcher(options).ignores,
        (path) => api.isIgnored(path, options)
      ]) {
        const results = await Promise.all(
          Array.from({length: 1e5}, (_, n) => ignores(`a/${n % 1000}/${n}.md`))
        )
        counts.push(results.filter(Boolean).length)
      }

      return counts
    },
    tree({'.git/': '', '.gitignore': '*0.md'})()
  )
  assert.deepEqual(counts, [10_000, 10_000])
})

test.run()
