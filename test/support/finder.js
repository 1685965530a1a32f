import {createConfigFinder} from 'vfile-seek'
import {both} from './both.js'
import {tree} from './tree.js'

/** Call a method on a new finder for each of sync and async, so both do the work. */
export function search(method, options, from) {
  return both({
    run: () => createConfigFinder(options)[method](from),
    runSync: () => createConfigFinder(options)[method + 'Sync'](from)
  }).run()
}

/** Find a config that has this content. */
export function load(content, options, name = 'rc') {
  const at = tree({[name]: content})
  return search('find', {names: name, ...options}, at())
}

const utf16 = (text) => Buffer.from(text, 'utf16le')

/** A text in the forms that editors and Windows save it in. */
export function savedForms(clean) {
  return ['\n', '\r\n', '\r', '\r\r\n'].flatMap((end) => {
    const text = clean.replaceAll('\n', end)
    const marked = '\uFEFF' + text
    return [
      text,
      marked,
      '\uFEFF' + marked,
      utf16(marked),
      utf16(marked).swap16()
    ]
  })
}
