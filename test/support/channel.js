import {subscribe, unsubscribe} from 'node:diagnostics_channel'

/** The messages that are published during `work`. */
export async function published(work) {
  const messages = []
  const listener = (message) => messages.push(message)
  subscribe('vfile-seek:lookup', listener)

  try {
    await work(messages)
    return messages
  } finally {
    unsubscribe('vfile-seek:lookup', listener)
  }
}
