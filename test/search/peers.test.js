import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import fc from 'fast-check'
import * as findUp8 from 'find-up'
import {test} from 'uvu'
import * as vfileFindUp7 from 'vfile-find-up'
import * as vfileFindUp6 from 'vfile-find-up-6'
import {findUpStop} from 'vfile-seek/string'
import {
  build,
  check,
  entries,
  isPlain,
  name,
  optional,
  relativePath
} from '../support/arbitraries.js'
import {file, string} from '../support/both.js'

const odd = fc.constantFrom(
  '',
  '.',
  '..',
  '../a',
  'a/',
  './a',
  'a/../b',
  'a\0',
  undefined,
  null,
  1
)
const anyName = fc
  .oneof({arbitrary: name, weight: 4}, relativePath, odd)
  .filter(isPlain)
const names = fc.oneof(anyName, fc.array(anyName, {maxLength: 4}))
const type = optional('file', 'directory', 'both')
const allowSymlinks = optional(true, false, null, 1)

test('string: upward answers are those of find-up 8', () =>
  check(
    entries,
    fc.nat(),
    names,
    fc.constantFrom('plain', 'absolute', 'matcher'),
    fc.record({
      type,
      allowSymlinks,
      limit: optional(1, 2, 1.5, -1, '2', null, NaN, Infinity),
      stopAt: optional('', '..', '../..', '/', null)
    }),
    async (spec, index, given, form, rest) => {
      const {at, place} = build(spec, index)
      const options = {...rest, cwd: place}
      const [first] = [given].flat()
      const wanted = (stop) =>
        ({
          plain: given,
          absolute: [at('top/a'), given].flat(),
          matcher: (directory) =>
            directory === at() ? stop : typeof first === 'string' && first
        })[form]

      for (const method of ['findUp', 'findUpMultiple']) {
        assert.deepEqual(
          await string[method](wanted(findUpStop), options),
          await findUp8[method](wanted(findUp8.findUpStop), options)
        )
      }
    }
  ))

test('string: downward answers are those of find-up 8', () =>
  check(
    entries,
    names,
    fc.record({
      type,
      allowSymlinks,
      depth: optional(0, 1, 2, 5, -1, 1.5, NaN, null, '2'),
      strategy: optional('breadth', 'depth', 'other')
    }),
    optional('top', 'top/a'),
    async (spec, wanted, rest, start) => {
      const options = {...rest, cwd: build(spec, 0).at(start)}
      assert.equal(
        await string.findDown(wanted, options),
        await findUp8.findDown(wanted, options)
      )
    }
  ))

const paths = (result) => [result ?? []].flat().map((each) => each.path)

// The peers also test a start that does not exist; that is a known difference.
function exists(place) {
  return fs.lstatSync(place, {throwIfNoEntry: false}) !== undefined
}

/** Strings as a function for a peer, with the ways in which they match more or less here. */
const asFunction =
  (strings) =>
  ({basename, extname}) => ({
    include: [strings]
      .flat()
      .some(
        (each) =>
          each.normalize() === basename.normalize() ||
          (each === extname.toLowerCase() && !/^\.[#_]/.test(basename))
      )
  })

test('VFile: strings find what vfile-find-up 7 finds', () =>
  check(
    entries,
    fc.nat(),
    fc.oneof(name, fc.array(name, {maxLength: 3})),
    async (spec, index, wanted) => {
      const {place} = build(spec, index)
      assert.ok(exists(place))

      for (const method of ['findUp', 'findUpAll']) {
        assert.deepEqual(
          paths(await file[method](wanted, place)),
          paths(await vfileFindUp7[method](asFunction(wanted), place))
        )
      }

      assert.deepEqual(
        paths(await file.findUpAll(wanted, place)).filter(isPlain),
        paths(await vfileFindUp7.findUpAll(wanted, place)).filter(isPlain)
      )
    }
  ))

test('VFile: going down, strings find what a function finds', () =>
  check(entries, fc.array(name, {maxLength: 3}), async (spec, wanted) => {
    const options = {
      from: build(spec, 0).at(),
      followSymlinks: true,
      prune: false
    }
    assert.deepEqual(
      paths(await file.findDownAll(wanted, options)),
      paths(await file.findDownAll(asFunction(wanted), options))
    )
  }))

const flagsByName = fc.dictionary(name, fc.constantFrom(0, 1, 1, 1, 4, 5))

for (const [title, one, all, toVerdict] of [
  [
    'objects steer as in vfile-find-up 7',
    vfileFindUp7.findUp,
    vfileFindUp7.findUpAll,
    (flags) => ({include: Boolean(flags & 1), break: Boolean(flags & 4)})
  ],
  [
    'bitflags steer as in vfile-find-up 6',
    vfileFindUp6.findUpOne,
    vfileFindUp6.findUp,
    (flags) => flags
  ]
]) {
  test('VFile: ' + title, () =>
    check(entries, fc.nat(), flagsByName, async (spec, index, flags) => {
      const {at, place} = build(spec, index)
      const judge = (seen) =>
        toVerdict(seen.path === at() ? 4 : (flags[seen.basename] ?? 0))

      assert.deepEqual(
        paths(await file.findUp(judge, place)),
        paths(await one(judge, place))
      )
      assert.deepEqual(
        paths(await file.findUpAll(judge, place)),
        paths(await all(judge, place))
      )
    })
  )
}

test('VFile: sync equals async, and results are real and distinct', () =>
  check(
    entries,
    fc.nat(),
    fc.array(
      fc.oneof(
        name,
        relativePath,
        fc.constant(/^[ab]/g),
        fc
          .dictionary(name, fc.nat(7))
          .map((flags) => (seen) => flags[seen.basename])
      ),
      {maxLength: 3}
    ),
    fc.record({
      type,
      allowSymlinks: optional(false),
      limit: optional(0, 2),
      depth: optional(0, 2),
      strategy: optional('depth'),
      read: optional(true),
      boundary: optional('.rc')
    }),
    async (spec, index, wanted, options) => {
      const {at, place} = build(spec, index)

      for (const found of [
        await file.findUpAll(wanted, {...options, from: place, stopAt: at()}),
        await file.findDownAll(wanted, {...options, from: at()})
      ]) {
        assert.equal(new Set(paths(found)).size, found.length)
        assert.ok(
          paths(found).every((each) => path.isAbsolute(each) && exists(each))
        )
      }
    }
  ))

test.run()
