// The code blocks of the manual.

import fs from 'node:fs'
import path from 'node:path'
import {checkout} from './process.js'

/**
 * Each block of a page. One whose first line is a comment with a file name is a
 * file of a larger project, and has that name in `file`.
 */
export function examplesOf(page) {
  const text = fs.readFileSync(path.join(checkout, page), 'utf8')

  return Array.from(text.matchAll(/^```(\w+)\n(.*?)^```/gms), (match) => {
    const {1: language, 2: code, index} = match
    const file = /^\/\/ ([\w./-]+\.\w+)\n/.exec(code)?.[1]
    const line = text.slice(0, index).split('\n').length
    return {code: file ? code.replace(/.*\n/, '') : code, file, language, line}
  })
}

/** The code of each block of a page that has a file name, by that name. */
export function filesOf(page) {
  const named = examplesOf(page).filter(({file}) => file)
  return Object.fromEntries(named.map(({code, file}) => [file, code]))
}

/** The code of the first block of a page that is in this language. */
export function firstExampleOf(page, language) {
  return examplesOf(page).find((each) => each.language === language).code
}
