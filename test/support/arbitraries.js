import fc from 'fast-check'
import {has, windows} from './system.js'
import {tree} from './tree.js'

/** Run a property with a fixed seed; `SEED` and `RUNS` explore further. */
export function check(...parts) {
  return checkShare(1, ...parts)
}

/** The same with a share of the runs, for a property that is slow to check. */
export function checkShare(share, ...parts) {
  return fc.assert(fc.asyncProperty(...parts), {
    seed: Number(process.env.SEED ?? 1),
    includeErrorInReport: true,
    endOnFailure: Boolean(process.env.NO_SHRINK),
    numRuns: Math.ceil(share * Number(process.env.RUNS ?? 50))
  })
}

const caseVariant = has['letter case'] ? 'B' : 'd'
// It comes before an emoji by code point. On Windows, the peers put it after.
// They also put `_` after the letters there.
const wide = windows ? 'é' : 'ｚ'

/** One letter in its two Unicode forms. Only Linux is sure to keep them apart. */
const accented = has['names of any bytes'] ? ['n\u0303', '\u00F1'] : ['n\u0303']

export const name = fc.oneof(
  {
    arbitrary: fc.constantFrom(
      ...`a a b b ${caseVariant} x.md .md .rc ${wide} 😀`.split(' ')
    ),
    weight: 3
  },
  {
    arbitrary: fc.constantFrom(
      'y.MD',
      '.#x.md',
      windows ? 'a' : '._x.md',
      ...accented
    ),
    weight: 1
  }
)

/** The names that a string matches here and not in the peers, or the other way round. */
export const matchedDifferently = /\.[#_]x\.md|y\.MD|n\u0303|\u00F1/g

export const isPlain = (text) => String(text).search(matchedDifferently) === -1

export const relativePath = fc
  .array(name, {minLength: 1, maxLength: 3})
  .map((names) => names.join('/'))

export const linkTarget = fc.oneof(
  relativePath,
  fc.constantFrom('.', '../a', '../b', 'missing')
)

const content = fc.oneof(
  fc.constant('file'),
  fc.constant('directory'),
  linkTarget.map((link) => (has.links ? {link} : 'file'))
)

/** Random targets seldom exist. These two links both lead to a directory that has entries. */
function withLinksToOneDirectory(pairs) {
  const nested = pairs.find(([path]) => path.includes('/'))
  if (!has.links || !nested) return pairs
  const [link] = nested[0].split('/')
  return [...pairs, ['latest', {link}], ['stable', {link}]]
}

/** The entries of a tree with files, directories and all sorts of links. */
export const entries = fc
  .array(fc.tuple(relativePath, content), {
    minLength: 4,
    maxLength: 30,
    size: 'max'
  })
  .map(withLinksToOneDirectory)
  .map((pairs) => {
    const result = {}

    for (const [path, value] of pairs) {
      const parent = pairs.some(([other]) => other.startsWith(path + '/'))
      if (parent || value === 'directory') result['top/' + path + '/'] = ''
      else result['top/' + path] = value
    }

    // A path that was drawn twice keeps one kind.
    for (const path of Object.keys(result)) {
      if (path + '/' in result) delete result[path]
    }

    return result
  })

/** Build the entries, and pick one of their paths by `index`. */
export function build(spec, index) {
  const at = tree(spec)
  const paths = Object.keys(spec)
  return {at, place: at(paths[index % paths.length])}
}

export const optional = (...values) => fc.constantFrom(undefined, ...values)
