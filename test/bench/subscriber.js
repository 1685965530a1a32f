import {subscribe, unsubscribe} from 'node:diagnostics_channel'

/** A contender that runs `work` while the channel has a listener, as it has under an integration. */
export const withSubscriber = (work) => async () => {
  const listener = () => {}
  subscribe('vfile-seek:lookup', listener)
  const result = await work()
  unsubscribe('vfile-seek:lookup', listener)
  return result
}
