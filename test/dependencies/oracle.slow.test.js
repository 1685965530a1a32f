// A new search is the oracle. After a random change to a random tree, the page has to be
// reported if the search now gives another result. It must not be reported for a file
// that the test could not match, nor for an edit of a file that was only listed.
//
// Each case runs under two integrations at once: Vite's dev server, and
// the markers that webpack checks before a build from its cache.
//
// On the same random cases, a sync search is the oracle for what an async one publishes.

import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import {setTimeout as sleep} from 'node:timers/promises'
import fc from 'fast-check'
import {test} from 'uvu'
import {VFile} from 'vfile'
import * as seek from 'vfile-seek'
import {
  check,
  checkShare,
  entries,
  linkTarget,
  name,
  optional,
  relativePath
} from '../support/arbitraries.js'
import {published} from '../support/channel.js'
import {watchDisk} from '../support/disk.js'
import {tree} from '../support/tree.js'
import {waitUntil} from '../support/until.js'
import {startServer} from '../support/vite.js'
import {createCompiler, withDiskCache} from '../support/webpack.js'

const functions = {
  all: () => true,
  skips: ({basename}) => (basename === 'b' ? seek.SKIP : seek.INCLUDE),
  exits: ({basename}, entry) =>
    basename === 'x.md' ? seek.EXIT : entry.isFile()
}
const member = fc.oneof(
  name,
  relativePath,
  fc.constantFrom('.md', '.md', /^[ax]/, /^b$/i),
  fc.constantFrom(...Object.keys(functions)).map((key) => ({function: key}))
)
const rules = fc
  .array(fc.constantFrom('a', 'b/', '*.md', '!x.md', '/a/b', '.rc', '*', '*'), {
    maxLength: 2
  })
  .map((lines) => lines.join('\n'))
const ignoreFile = fc.constantFrom('.gitignore', '.ignore')
/** A path of the tree by its index, or one that may be missing. */
const place = fc.oneof(
  {arbitrary: fc.constant('.'), weight: 2},
  {arbitrary: fc.nat(), weight: 2},
  {arbitrary: relativePath, weight: 1}
)

const common = {
  allowSymlinks: optional(undefined, undefined, false),
  exact: optional(undefined, true),
  limit: optional(undefined, undefined, 1, 3),
  read: optional(undefined, true),
  type: optional(undefined, 'file', 'directory', 'both')
}
const ignoring = {
  git: optional(true),
  ignoreFiles: optional('.ignore', ['.gitignore', '.ignore'])
}

const searches = {
  up: fc.record({
    call: fc.constantFrom('findUp', 'findUpAll'),
    from: place,
    options: fc.record({...common, boundary: optional('.git', 'a')})
  }),
  down: fc.record({
    call: fc.constantFrom('findDown', 'findDownAll', 'findDownAll'),
    from: fc.oneof(place, fc.array(place, {minLength: 1, maxLength: 3})),
    options: fc.record({
      ...common,
      ...ignoring,
      depth: optional(undefined, 0, 1, 2),
      followSymlinks: optional(true),
      prune: optional(true, false),
      strategy: optional('depth')
    })
  }),
  isIgnored: fc.record({
    call: fc.constant('isIgnored'),
    from: fc.oneof(fc.nat(), relativePath),
    options: fc.record({
      ...ignoring,
      ignoreFiles: fc.constant(['.gitignore', '.ignore'])
    })
  })
}

/** Most random paths mean nothing to a search. So changes also aim at a start or a result, or a directory above one. */
const target = fc.oneof(
  fc.nat(),
  fc.record({aim: fc.nat(), levelsUp: fc.nat(2)}),
  fc.record({aim: fc.nat(), levelsUp: fc.constant(0)})
)

const change = fc.oneof(
  fc.record({kind: fc.constant('write'), place: target, name: relativePath}),
  fc.record({
    kind: fc.constant('write a match'),
    place: target,
    name: optional('a', 'b/b', '.rc')
  }),
  fc.record({
    kind: fc.constant('write'),
    place: target,
    name: fc.constant('.git/HEAD')
  }),
  fc.record({
    kind: fc.constant('write'),
    place: target,
    name: ignoreFile,
    text: rules
  }),
  fc.record({
    kind: fc.constantFrom('edit', 'remove', 'to directory'),
    place: target
  }),
  fc.record({kind: fc.constant('move'), place: target, to: relativePath}),
  fc.record({kind: fc.constant('link'), place: target, to: linkTarget})
)

const searchCase = (search) =>
  fc.record({
    entries,
    ignoreFiles: fc.array(fc.tuple(place, ignoreFile, rules), {maxLength: 3}),
    search,
    members: fc.array(member, {minLength: 1, maxLength: 3}),
    isSync: fc.boolean(),
    changes: fc.array(change, {minLength: 12, maxLength: 12})
  })

/** Cases wait for the tracker, so several run side by side. Each has a tree of its own. */
const casesAtOnce = 4

for (const [direction, search] of Object.entries(searches)) {
  test(`${direction}: a page is reported if its result changes, and not for unrelated files`, async () => {
    const counts = {cases: 0, changedResults: 0}

    await checkShare(
      0.5,
      fc.array(searchCase(search), {minLength: 1, maxLength: casesAtOnce}),
      async (cases) => {
        const server = startServer()
        counts.cases += cases.length

        try {
          await Promise.all(cases.map((each) => runCase(each, server, counts)))
          assert.deepEqual(server.warnings, [])
        } finally {
          await server.close()
        }
      }
    )

    // Otherwise the changes would be too tame to prove anything.
    assert.ok(counts.changedResults > counts.cases / 20, JSON.stringify(counts))
  })

  test(`${direction}: sync and async publish the same, in whatever order the disk answers`, async () => {
    const delays = fc.array(fc.nat(3), {minLength: 7, maxLength: 7})

    // Few random searches read more than one file, so half of these read every file.
    const readsAll = searchCase(search).map((given) => ({
      ...given,
      members: [/./],
      search: {...given.search, options: {...given.search.options, read: true}}
    }))

    await check(
      fc.oneof(searchCase(search), readsAll),
      delays,
      async (given, ms) => {
        const {at, search} = prepare(given)
        const file = new VFile({path: at('app/page.md')})
        const expected = await published(() => search('Sync', file))
        let calls = 0

        await watchDisk(
          async () =>
            assert.deepEqual(await published(() => search('', file)), expected),
          () => sleep(ms[calls++ % ms.length])
        )
      }
    )
  })
}

/** Build the tree of a case, and a function that runs its search. */
function prepare(given) {
  const {call, from, options} = given.search
  const at = tree({...given.entries, 'top/.git/': '', 'app/': ''})
  const paths = Object.keys(given.entries).map((each) => at(each))
  const toPath = (each) =>
    typeof each === 'number' ? paths[each % paths.length] : at('top/' + each)

  for (const [directory, basename, text] of given.ignoreFiles) {
    attempt(() =>
      fs.writeFileSync(path.join(toPath(directory), basename), text)
    )
  }

  const members = given.members.map((each) => functions[each.function] ?? each)
  const exact =
    members.every((each) => typeof each === 'string') && options.exact
  const start = Array.isArray(from) ? from.map(toPath) : toPath(from)
  const all = {
    ...options,
    cwd: at('top'),
    exact,
    from: start,
    stopAt: at('top')
  }
  const goesUp = call.startsWith('findUp')

  /** Going up, a plugin reads what it finds. */
  const describe = (found) => [
    found.path,
    String(goesUp ? attempt(() => fs.readFileSync(found.path)) : found.value)
  ]

  async function search(suffix = 'Sync', file) {
    try {
      const first = call === 'isIgnored' ? start : members
      const result = await seek[call + suffix](first, {...all, file})
      return JSON.stringify(
        [result].flat().map((each) => (each?.path ? describe(each) : each))
      )
    } catch (error) {
      // An ignore file can be a broken symlink.
      assert.match(error.message, /^Cannot read ignore file/)
      return error.message
    }
  }

  return {at, goesUp, members, paths, search, start, toPath}
}

async function runCase(given, server, counts) {
  const {at, goesUp, members, paths, search, start, toPath} = prepare(given)

  const compiler = createCompiler(at('app'), withDiskCache(at('app/cache')))

  /** Each change gets a new page, so that a report can only be for that change. */
  async function compile(index) {
    const page = at(`app/${index}.md`)
    const compilePage = (file) => search(given.isSync ? 'Sync' : '', file)
    const result = (await compiler.build([page], compilePage))[0]
    assert.equal(result, await search(), '`file` changes the result')
    const isCached = () => compiler.wouldReuse(page)
    return {isCached, isReported: () => server.changed.includes(page), result}
  }

  function aimAt(place, result) {
    if (place.aim === undefined) return toPath(place)
    const found = attempt(() => JSON.parse(result).filter(Array.isArray)) ?? []
    const aims = [start, found.map(([file]) => file)].flat()
    const file = path.join(
      aims[place.aim % aims.length],
      '../'.repeat(place.levelsUp),
      '.'
    )
    return file.startsWith(at('top') + path.sep)
      ? path.resolve(file)
      : at('top')
  }

  const first = await compile('first')
  changeUnrelatedFiles([at('top'), ...paths], {
    goesUp,
    members,
    read: given.search.options.read
  })
  await sleep(200)
  assert.equal(await search(), first.result)
  assert.ok(
    first.isCached(),
    'A build from the cache compiles the page in vain'
  )
  assert.ok(!first.isReported(), 'The dev server reports the page in vain')

  for (const [index, each] of given.changes.entries()) {
    const {isCached, isReported, result} = await compile(index)
    const wanted =
      members.find((member) => typeof member === 'string') ?? 'x.md'
    const match = index % 2 ? wanted : respell(wanted)
    attempt(() =>
      applyChange(each, aimAt(each.place, result), at('top'), match)
    )
    if ((await search()) === result) continue

    counts.changedResults++
    assert.ok(
      !isCached(),
      `A build from the cache is stale after change ${index}`
    )
    await waitUntil(isReported, 5000)
  }
}

/** Another name that a string matches: with its extension in capitals, or in the other Unicode form. */
function respell(wanted) {
  if (/^\.\w+$/.test(wanted)) return 'NEW' + wanted.toUpperCase()
  return wanted.normalize(wanted === wanted.normalize() ? 'NFD' : 'NFC')
}

/** Add a file that no name matches to each directory, and save each file whose contents do not count. */
function changeUnrelatedFiles(paths, {goesUp, members, read}) {
  const fold = (text) => text.normalize().toLowerCase()
  const entryAt = (file) => fs.lstatSync(file)
  const hasFunction = members.some((each) => typeof each === 'function')
  const hasLinks = paths.some((file) => entryAt(file).isSymbolicLink())
  const couldMatch = (file) =>
    hasFunction ||
    hasLinks ||
    members.some(
      (each) =>
        each.test?.(path.basename(file)) ??
        fold(file).endsWith(fold(path.normalize(each)))
    )

  for (const [index, file] of paths.entries()) {
    if (entryAt(file).isDirectory() && !hasFunction) {
      for (const other of ['other.swp', '._other.md', '.#other.rc']) {
        if (!members.some((each) => each.test?.(other))) {
          fs.writeFileSync(path.join(file, other), '')
        }
      }
    } else if (
      entryAt(file).isFile() &&
      !((goesUp || read) && couldMatch(file))
    ) {
      // Some editors save by rename.
      const written = index % 2 ? file : file + '.tmp'
      fs.writeFileSync(written, 'saved')
      fs.renameSync(written, file)
    }
  }
}

/** Throws for a change that the tree does not allow. */
function applyChange({kind, name = '', text, to}, file, top, match) {
  if (file === top && !kind.startsWith('write')) return

  if (kind.startsWith('write')) {
    const written = path.join(file, name, kind === 'write' ? '' : match)
    fs.mkdirSync(path.dirname(written), {recursive: true})
    fs.writeFileSync(written, text ?? 'new')
  } else if (kind === 'edit') {
    fs.appendFileSync(file, 'edited')
  } else if (kind === 'move') {
    fs.renameSync(file, path.join(top, to))
  } else {
    fs.rmSync(file, {recursive: true})
    if (kind === 'link') fs.symlinkSync(to, file)
    if (kind === 'to directory') {
      fs.mkdirSync(path.join(file, 'x.md'), {recursive: true})
    }
  }
}

function attempt(work) {
  try {
    return work()
  } catch {
    return undefined
  }
}

test.run()
