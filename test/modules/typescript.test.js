import assert from 'node:assert/strict'
import {test as anywhere} from 'uvu'
import {forEachFinder} from '../support/modules.js'
import {testWith} from '../support/system.js'

const test = testWith('TypeScript')
const base = {'base.ts': 'export type Shape = {}\nexport default 1'}
const using = (specifier) =>
  `import value from '${specifier}'\nexport default value`
const paths = (key) => ({
  'tsconfig.json': `{"compilerOptions": {/* a */ "paths": {"${key}": ["./*"]}}}`
})

for (const [title, text, advice, more, culprit = 't.config.ts'] of [
  [
    '`.js` for `.ts`',
    using('./base.js'),
    /`\.\/base\.js` is not one; write `\.\/base\.ts`$/
  ],
  ['no extension', using('./base'), /write `\.\/base\.ts`$/],
  [
    'no extension in `require`',
    "module.exports = require('./base')",
    /write `\.\/base\.ts`$/
  ],
  [
    'a directory',
    using('./a'),
    /write `\.\/a\/index\.ts`$/,
    {'a/index.ts': ''}
  ],
  [
    'an import of an import',
    using('./a/b.ts'),
    /write `\.\.\/base\.ts`$/,
    {'a/b.ts': using('../base')},
    'a/b.ts'
  ],
  [
    'an alias',
    using('@/base'),
    /aliases of `tsconfig\.json` do not apply.*`imports` field/
  ],
  [
    'an alias like a package',
    using('@app/base'),
    /is a path alias/,
    paths('@app/*')
  ],
  [
    'an alias with `#`',
    using('#app/base'),
    /is a path alias/,
    {...paths('#app/*'), 'package.json': '{}'}
  ],
  [
    'a package that is not an alias',
    using('apple'),
    /Cannot find package 'apple'/,
    paths('app/*')
  ],
  ['a missing file', using('./gone.ts'), /Cannot find module/],
  [
    'a type without `type`',
    "import {Shape} from './base.ts'\nexport default 1",
    /`Shape`.*write `import type`/
  ],
  [
    'JSON',
    using('./a.json'),
    /add `with \{type: 'json'\}` to the import of `a\.json`/,
    {'a.json': '1'}
  ],
  [
    'an enum',
    'enum A {b}\nexport default A.b',
    /cannot run an `enum`.*`as const`/
  ],
  [
    'a namespace',
    using('./a.ts'),
    /cannot run a namespace/,
    {'a.ts': 'namespace A { export const b = 1 }\nexport default A'},
    'a.ts'
  ],
  [
    'a parameter property',
    'class A { constructor(public b) {} }\nexport default A',
    /cannot run a parameter property/
  ],
  [
    '`import =`',
    "import a = require('a')\nexport default a",
    /cannot run this syntax/
  ],
  [
    'a package in TypeScript',
    using('p'),
    /cannot run TypeScript that is in `node_modules`/,
    {
      'node_modules/p/package.json': '{"exports": "./a.ts"}',
      'node_modules/p/a.ts': ''
    },
    'node_modules/p/a.ts'
  ],
  [
    '`export` in CommonJS',
    'export default 1',
    /name it `\.mts`$/,
    {'package.json': '{"type": "commonjs"}'}
  ]
]) {
  test(`the reason says what to change: ${title}`, () =>
    forEachFinder(
      {'t.config.ts': text, ...base, ...more},
      async ({at, value}) => {
        const {cause, reason} = await value().then(
          assert.fail,
          (error) => error
        )
        assert.match(reason, advice)
        assert.ok(reason.includes(`\`${at(culprit)}\``), reason)
        assert.ok(
          cause.code?.includes('_') || cause.name === 'SyntaxError',
          reason
        )
      }
    ))
}

test('CommonJS in a `.ts` file', () =>
  forEachFinder(
    {'t.config.ts': "import type {A} from 'a'\nmodule.exports = 1 as A"},
    async ({value, write}) => {
      assert.equal(await value(), 1)
      write('t.config.ts', 'module.exports = 2 as number')
      assert.equal(await value(), 2)
    }
  ))

anywhere.run()
