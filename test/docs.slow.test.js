import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import {transformSync} from 'esbuild'
import {test} from 'uvu'
import {examplesOf, filesOf, firstExampleOf} from './support/examples.js'
import {installed} from './support/installed.js'
import {
  bin,
  checkout,
  manifest,
  output,
  skipCoverageOfPrograms
} from './support/process.js'
import {testWith} from './support/system.js'
import {slashed, tree} from './support/tree.js'

skipCoverageOfPrograms()

const read = (name) => fs.readFileSync(path.join(checkout, name), 'utf8')
const list = (folder) =>
  fs
    .readdirSync(path.join(checkout, folder), {recursive: true})
    .filter((name) => path.extname(name))
    .map((name) => `${folder}/${name.replaceAll(path.sep, '/')}`)
const pages = [
  'readme.md',
  ...fs
    .readdirSync(path.join(checkout, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => 'docs/' + name)
]

/** Run Node.js in the readme's sample project, and return the printed lines. */
function inSample(parameters, more = {}) {
  const at = tree({
    ...installed,
    // Keeps what is printed on one line, however long the real paths are.
    'home/setup.cjs':
      "require('node:util').inspect.defaultOptions.breakLength = Infinity",
    'home/project/.git/': '',
    'home/project/.toolrc': '{"width": 80, "tabs": false}',
    'home/project/package.json': '{}',
    'home/project/docs/.toolrc.yaml': 'width: 100',
    'home/project/docs/guide/intro.md': '# Intro',
    'home/project/docs/guide/setup.md': '# Setup',
    ...more
  })
  const cwd = at('home/project')
  const setup = ['--require', at('home/setup.cjs')]
  const printed = output(process.execPath, [...setup, ...parameters], {cwd})
  // On Windows a path has backslashes, which are doubled in quotes.
  const lines = printed.replace(/\b\w:\\[^\s']*/g, (each) =>
    slashed(path.normalize(each))
  )
  return lines.replaceAll(slashed(cwd), '/project').split('\n').slice(0, -1)
}

/** The examples of a page that have a file name, as files of the sample project. */
const sampleFilesOf = (page) => ({
  'home/project/package.json': '{"type": "module"}',
  ...Object.fromEntries(
    Object.entries(filesOf(page)).map(([file, code]) => [
      'home/project/' + file,
      code
    ])
  )
})

const runModule = (code) =>
  inSample(['example.mjs'], {
    'home/project/example.mjs': code,
    ...(code.includes("from './remark-") && sampleFilesOf('docs/recipes.md'))
  })

/** By language: run a block of code, and return the printed lines. */
const runners = {
  js: runModule,
  ts: (code) => runModule(transformSync(code, {loader: 'ts'}).code),
  json: (code) =>
    inSample([path.join(checkout, 'node_modules/remark-cli/cli.js'), '.'], {
      'home/project/.remarkrc': code
    }),
  // The lines that install are those of `.ci/run` and `test/package/index.js`.
  sh: (code) =>
    [...code.matchAll(/^npx vfile-seek (.*) #/gm)].flatMap(([, line]) =>
      inSample([bin, ...line.split(' ')])
    )
}

for (const page of pages) {
  const text = read(page)

  for (const {code, file, language, line} of examplesOf(page)) {
    // The tests in `test/package/` and `test/sites/` run these, with the real hosts.
    if (file && ['docs/hosts.md', 'docs/plugins.md'].includes(page)) continue

    // `test/package/example.js` runs the site of the guide.
    if (language === 'html') continue

    const expected = [...code.matchAll(/(?:\/\/|#) => (.*)/g)].map((m) => m[1])
    if (language === 'text' || (language === 'sh' && !expected[0])) continue

    const needs = []
    if (language === 'ts') needs.push('esbuild')
    if (code.includes("execFileSync('git'")) needs.push('git')

    testWith(...needs)(`the example at ${page}:${line}`, () => {
      assert.deepEqual(runners[language](code), expected)
    })
  }

  test(`the links and scripts that ${page} names are there`, () => {
    for (const [, target, anchor] of text.matchAll(
      /\]\(([^)#:]*)(?:#([^)]*))?\)/g
    )) {
      const linked = read(target ? path.join(path.dirname(page), target) : page)
      const anchors = [...linked.matchAll(/^#+ (.*)/gm)].map(([, title]) =>
        title
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-')
      )
      assert.ok(!anchor || anchors.includes(anchor), `${target}#${anchor}`)
    }

    for (const [, script] of text.matchAll(/npm run ([\w-]+)/g)) {
      assert.ok(script in manifest.scripts, script)
    }
  })
}

test('the test of the guide passes, and fails for a plugin that ignores its page', () => {
  const files = sampleFilesOf('docs/plugins.md')
  const plugin = 'home/project/remark-footer.js'
  const parameters = ['--test', '--test-reporter=tap', 'remark-footer.test.js']
  assert.ok(inSample(parameters, files).includes('# pass 1'))

  files[plugin] = files[plugin].replace('find(file)', 'find()')
  assert.throws(() => inSample(parameters, files), /# fail 1/)
})

test('the script for a stale page prints what its manual shows', () => {
  const page = 'docs/troubleshooting.md'
  const code = firstExampleOf(page, 'text')
  const printed = inSample(['--import', './print-dependencies.mjs', 'a.js'], {
    ...sampleFilesOf(page),
    'home/project/docs/refs.bib': '',
    'home/project/a.js': `
      import {VFile} from 'vfile'
      import {findUp} from 'vfile-seek'
      await findUp('refs.bib', new VFile({path: 'docs/guide/intro.md'}))`
  })
  assert.deepEqual(printed, code.trimEnd().split('\n'))
})

test('each function has a section with its result and an example', async () => {
  const root = await import('vfile-seek')
  const methods = (name, object) =>
    Object.keys(object).map((key) => `${name}.${key}`)
  const references = [
    {
      pages: ['docs/api.md', 'docs/configs.md', 'docs/ignore.md'],
      names: [
        ...Object.keys(root),
        ...Object.keys(await import('vfile-seek/plugin')),
        ...methods('cache', root.createCache()),
        ...methods('finder', root.createConfigFinder({tool: 'tool'})),
        ...methods('matcher', root.createIgnoreMatcher())
      ]
    },
    {
      pages: ['docs/strings.md'],
      names: [
        ...Object.keys(await import('vfile-seek/string')),
        ...Object.keys(await import('vfile-seek/ancesdir'))
      ]
    }
  ]
  // Constants, and other names for a function that has its section.
  const hasNoSection = /^(?:[A-Z]+|findUpStop|all|one)$|Sync$/

  for (const {names, pages} of references) {
    const text = pages.map(read).join('\n')
    const sections = text.split(/^#+ /m)

    for (const name of names.filter((each) => each !== 'default')) {
      if (hasNoSection.test(name)) {
        assert.match(text, new RegExp(`\`${name.split('.').pop()}[(\`]`))
      } else {
        const section = sections.find((each) => each.startsWith(`\`${name}(`))
        assert.match(section ?? name, /\*\*Returns\*\*.*```js/s)
      }
    }
  }
})

for (const source of list('lib/api')) {
  const examples = [...read(source).matchAll(/@example\n(.*?) \*\//gs)]
  if (examples.length === 0) continue

  test(`the examples in the doc comments of ${source}`, () => {
    // `plugin-finder.ts` belongs to `./plugin`.
    const entry = './' + path.basename(source).split(/[-.]/)[0]
    const id = path.posix.join(
      'vfile-seek',
      entry in manifest.exports ? entry : ''
    )
    const program = `
      import {remark} from 'remark'
      import seek from 'vfile-seek/plugin'
      Object.assign(globalThis, await import('${id}'))
      const file = 'docs/guide/intro.md'
      ${examples.map(([, code]) => `{${code.replace(/^ \*/gm, '')}}`).join('\n')}
      console.log('ran')`
    assert.deepEqual(runModule(program), ['ran'])
  })
}

test.run()
