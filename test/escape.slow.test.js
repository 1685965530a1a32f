// Control characters in file names and configs do not reach a terminal.

import assert from 'node:assert/strict'
import {inspect} from 'node:util'
import {test} from 'uvu'
import {VFile} from 'vfile'
import {createConfigFinder, findDownSync, findUpSync} from 'vfile-seek'
import {ancesdir} from 'vfile-seek/ancesdir'
import {createPluginFinder} from 'vfile-seek/plugin'
import {bin, run} from './support/process.js'
import {testWith} from './support/system.js'
import {tree} from './support/tree.js'

const withAnyName = testWith('names of any bytes')
const odd = '\u001B[31m\u009B\r\u0007'
const control = /[^\P{Cc}\n]/u

/** `text` is what gets printed. It has to show the character, and not have dropped it. */
function assertEscaped(text) {
  assert.doesNotMatch(text, control)
  assert.match(text, /\\x1B/)
}

function assertThrowsEscaped(work) {
  assert.throws(work, (error) => {
    assertEscaped(inspect(error, {depth: 5}))
    assertEscaped(String(error))

    for (let each = error; each; each = each.cause) {
      assert.doesNotMatch(
        `${each.message} ${each.reason} ${each.stack}`,
        control
      )
    }

    return true
  })
}

test('in the text of a config', () => {
  for (const [name, text] of [
    ['.trc', 'a: !%1B%5B31mRED 1'],
    ['.trc.json', `{"a": "${odd}"}`],
    ['.trc.cjs', `throw new Error(${JSON.stringify(odd)})`]
  ]) {
    const finder = createConfigFinder({tool: 't', execute: true})
    assertThrowsEscaped(() => finder.findSync(tree({[name]: text})()))
  }
})

withAnyName('in a path', () => {
  const at = tree({
    [odd + '/.trc']: '{broken',
    [odd + '/.ignore']: {link: 'missing'},
    [odd + '/t.config.js']: ''
  })
  const from = at(odd)
  const page = new VFile({cwd: from})
  const finder = createPluginFinder({tool: 't', report: true})

  assertThrowsEscaped(() => finder.findSync(from))
  assertThrowsEscaped(() => finder.findSync(page))
  assertThrowsEscaped(() => finder.loadSync(at(odd + '/missing')))
  assertThrowsEscaped(() => findUpSync('.trc', {from, read: true, maxSize: 1}))
  assertThrowsEscaped(() => findDownSync('a', {from, ignoreFiles: '.ignore'}))
  assertThrowsEscaped(() => findUpSync('../' + odd))
  assertThrowsEscaped(() => ancesdir(from, 'no such name'))
  assert.equal(page.messages.length, 2)
  for (const {reason} of page.messages) assertEscaped(reason)
})

withAnyName(
  'the command escapes all but the paths that it gives to a program',
  () => {
    const at = tree({
      [odd + '/a']: '',
      [odd + '/t.config.js']: '',
      [odd + '/.brc']: '{'
    })
    const command = (line, before = []) =>
      run(process.execPath, [...before, bin, ...line.split(' ')], {
        cwd: at(odd)
      })
    const inTerminal = [
      '--import',
      'data:text/javascript,process.stdout.isTTY=true'
    ]

    assert.equal(command('a').stdout, at(odd + '/a') + '\n')
    assertEscaped(command('a', inTerminal).stdout)

    for (const line of ['a --explain', '--tool t', '--tool b', '--' + odd]) {
      assertEscaped(command(line).stderr)
    }
  }
)

test.run()
