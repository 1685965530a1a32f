// Loaded into each host, so that it cannot send telemetry or check for updates.

const {fetch} = globalThis

globalThis.fetch = function (input, options) {
  const {hostname, protocol} = new URL(input.url ?? input)
  const isLocal =
    !protocol.startsWith('http') ||
    ['127.0.0.1', 'localhost'].includes(hostname)
  return isLocal
    ? fetch(input, options)
    : Promise.reject(new Error('Refused to fetch from ' + hostname))
}
