import assert from 'node:assert/strict'

/**
 * Check that the contenders agree, then run them in turn, and return the median
 * time of one call of each, in milliseconds.
 *
 * A round of a contender is `calls` calls. A contender that times itself returns
 * `{answer, time}`.
 */
export async function compare({
  calls = 1,
  contenders,
  rounds,
  toAnswer = (result) => result
}) {
  const entries = Object.entries(contenders)
  const times = Object.fromEntries(entries.map(([name]) => [name, []]))
  const answers = []

  for (const [name, contender] of entries) {
    const result = await contender()
    answers.push(toAnswer(result?.time ? result.answer : result))
    assert.deepEqual(answers.at(-1), answers[0], name + ' answers differently')
  }

  const warmUp = Math.ceil(rounds / 5)

  for (let round = -warmUp; round < rounds; round++) {
    for (const [name, contender] of round % 2
      ? entries
      : entries.toReversed()) {
      // Not timed, so that none pays for the garbage of the one before it.
      await contender()
      const time = await measure(contender, calls)
      if (round >= 0) times[name].push(time)
    }
  }

  return Object.fromEntries(
    entries.map(([name]) => [name, median(times[name])])
  )
}

async function measure(contender, calls) {
  const begin = performance.now()
  let result

  for (let call = 0; call < calls; call++) {
    result = contender()
    if (result instanceof Promise) result = await result
  }

  return result?.time ?? (performance.now() - begin) / calls
}

export function median(values) {
  return values.toSorted((left, right) => left - right)[values.length >> 1]
}
