// The seeded test of the life of a host's cache on disk. It mixes builds, watch sessions and
// changes with what happens to a cache. Each output has to equal that of a fresh build.
// `SEED` and `RUNS` explore further.

import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import fc from 'fast-check'
import {output} from './process.js'
import {
  followedName,
  freshBuild,
  valuesIn,
  writeSlowSite
} from './random-saves.js'
import {until, waitUntilCacheable, write} from './site.js'
import {has} from './system.js'

/** There are few texts, so that a file often returns to an earlier state. `null` deletes it. */
const changes = fc.array(
  fc.tuple(followedName, fc.constantFrom('0', '1', null)),
  {minLength: 1, maxLength: 2}
)
const events = [
  'lose a marker',
  'lose all markers',
  'move',
  'copy',
  'read-only',
  'watch',
  'checkout'
]

/** A draft comes and goes in watch mode, and a note is added two builds later. */
const firstRounds = [
  {},
  {event: 'watch', saved: [['site/notes/draft.txt', '']]},
  {saved: [['site/notes/draft.txt', null]]},
  {saved: [['site/notes/new.txt', '']]},
  // CI restores the host's cache twice without the markers.
  {event: 'lose all markers'},
  {event: 'lose all markers', saved: [['site/notes/new.txt', null]]}
]

/** Permissions only apply to root without this capability. */
const obeyingPermissions = has['root user']
  ? ['setpriv', '--bounding-set=-dac_override']
  : []

/**
 * `host.build(site, launcher)` gives the output of a build, and `host.serve(site)` gives `{read, close}`.
 * `survivesCheckout` says whether the host itself keeps pages whose files have only new times.
 */
export async function assertCacheIsNeverStale(firstSite, host) {
  const seed = Number(process.env.SEED ?? 1)
  const sample = (arbitrary, numRuns) =>
    fc.sample(arbitrary, {numRuns, seed, unbiased: true})
  // Each event is there once, and more runs repeat some.
  const order = [
    ...sample(fc.shuffledSubarray(events, {minLength: events.length}), 1)[0],
    ...sample(fc.constantFrom(...events, 'none'), Number(process.env.RUNS ?? 0))
  ]
  const drawn = sample(changes, order.length).map((saved, index) => ({
    event: order[index],
    saved
  }))

  const firstRoot = path.dirname(firstSite)
  let root = firstRoot
  const at = (name) => path.join(root, name)
  const compilations = () => fs.statSync(at('logs/compiled')).size
  writeSlowSite(firstSite)
  await waitUntilCacheable()

  try {
    for (const [index, round] of [...firstRounds, ...drawn].entries()) {
      await runRound(
        round,
        index,
        `seed ${seed}, round ${index}: ${JSON.stringify(round)}`
      )
    }
  } finally {
    // Later tests take their `node_modules` from there.
    if (!fs.existsSync(firstRoot)) fs.renameSync(root, firstRoot)
  }

  async function runRound({event, saved = []}, index, title) {
    const markers = markerDirectory(at('site/node_modules/.cache'))
    if (event === 'watch') return watch(saved, title)
    if (event === 'checkout') await checkOut(title)
    if (event === 'lose all markers') fs.rmSync(markers, {recursive: true})

    if (event === 'lose a marker') {
      const logged = fs
        .readFileSync(path.join(markers, 'log'), 'utf8')
        .split('\n')
      fs.rmSync(path.join(markers, logged.at(-2)))
    }

    if (event === 'move' || event === 'copy') {
      const original = root
      root = `${firstRoot}-${index}`
      if (event === 'move') fs.renameSync(original, root)
      else {
        fs.cpSync(original, root, {
          preserveTimestamps: true,
          recursive: true,
          verbatimSymlinks: true
        })
      }
    }

    save(saved)
    const isReadOnly = event === 'read-only' && has['POSIX permissions']
    if (isReadOnly) output('chmod', ['-R', 'a-w', markers])
    const text = await host.build(
      at('site'),
      isReadOnly ? obeyingPermissions : []
    )
    if (isReadOnly) output('chmod', ['-R', 'u+w', markers])
    assert.deepEqual(
      valuesIn(text),
      freshBuild(at('site')),
      `${title}\n${text.slice(0, 2000)}`
    )
  }

  function save(saved) {
    for (const [name, text] of saved) {
      if (text === null) fs.rmSync(at(name), {force: true})
      else write(root, {[name]: text})
    }
  }

  async function watch(saved, title) {
    const server = await host.serve(at('site'))
    const read = async () => `${title} gives [${valuesIn(await server.read())}]`

    try {
      for (const each of [[], saved]) {
        save(each)
        await until(read, `[${freshBuild(at('site'))}]`)
      }
    } finally {
      await server.close()
    }
  }

  /** With no change, a build compiles nothing. That holds too if each source file is a new one. */
  async function checkOut(title) {
    await host.build(at('site'))
    const before = compilations()
    await host.build(at('site'))

    if (host.survivesCheckout) {
      for (const name of [
        'above.txt',
        'saved.json',
        'site/content',
        'site/inside.txt',
        'site/notes',
        'site/round.txt'
      ]) {
        if (!fs.existsSync(at(name))) continue
        fs.renameSync(at(name), at('old'))
        fs.cpSync(at('old'), at(name), {recursive: true})
        fs.rmSync(at('old'), {recursive: true})
      }

      await host.build(at('site'))
    }

    assert.equal(compilations(), before, title)
  }
}

function markerDirectory(cache) {
  const names = fs.existsSync(cache)
    ? fs.readdirSync(cache, {recursive: true})
    : []
  return path.join(
    cache,
    names.find((name) => name.endsWith('vfile-seek')) ?? ''
  )
}
