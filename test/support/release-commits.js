/** The commits of the last two releases by version, the newest first. */
export const lastReleases = {
  '0.4.0': '9d8e9004c9071ae49577bf681c94bc5c11f89a5d',
  '0.3.0': 'e09f3773f7c4cd8f7258fed07e08ef5d24c07f85'
}
