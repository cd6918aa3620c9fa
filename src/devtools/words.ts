/** The engine's reasons, in words for someone who has not read its source. */

/** Why a list or a get asks the server. */
const REQUEST_REASONS: Record<string, string> = {
  'first-load': 'first load',
  'filter-changed': 'the filter changed',
  'sort-changed': 'the sort changed',
  'limit-changed': 'the page size changed',
  'page-changed': 'moved to another page',
  'params-changed': 'the params changed',
  'service-changed': 'the service changed',
  'id-changed': 'the id changed',
  'find-called': 'the app called find()',
  'get-called': 'the app called get()',
  'load-more': 'the app called loadMore()',
  'asked-again': 'the list came to this page again',
  'other-list': 'another list with the same query asked',
  retry: 'the last try failed or got no answer',
  reconnected: 'reconnected, and events may have been missed',
  'may-have-changed': 'its page may have changed since the last answer',
  'signed-in': 'a user signed in',
  'store-reset': 'the store was emptied',
  'old-server-render': 'the server render is over a minute old',
  recheck: 'a routine check, a while after an event',
  'record-in-doubt': 'the record may have changed, or be gone',
  'row-not-found': 'a get did not find one of its records',
  'unknown-change': 'something changed, and the server did not say what',
  'changed-while-loading': 'a record changed while the last request was out',
  'last-request-failed': 'a record changed, and the last request had failed',
  'may-be-counted-twice': 'the total may or may not include a recent change',
  'total-contradicts-rows': 'the last total did not fit its records',
  'not-merging': 'a record changed, and only the server can apply this query',
  'leaves-a-gap': 'a record left this page, and the next one has to move up',
  'shifts-earlier-rows': 'a change on an earlier page shifted this one',
  'former-place-unknown': 'a change could have moved a record into or out of this page',
  'former-match-unknown': 'a record changed that the total may or may not have counted',
  'order-uncertain': 'only the server can tell where a changed record sorts',
  'match-uncertain': 'only the server can tell whether a changed record matches',
  'match-is-missing': 'a record matches that the page does not show',
  'fields-missing': 'a change lacked a field that the query reads',
  'may-be-soft-delete': 'a removed record may only be marked as deleted',
  'rows-not-stored': 'some records of this page are no longer in the store',
}

/** What became of an event. */
const EVENT_OUTCOMES: Record<string, string> = {
  'in-order': 'applied to the record',
  'newer-version': 'applied to the record, as its version is newer',
  removed: 'the record was taken out of the store',
  'older-version': 'ignored, as the store has a newer version',
  'id-only': 'it held only an id, so the record is fetched',
  'overtaken-by-own-write': 'not applied, as a later write from this app has been answered',
  'would-undo-own-write': 'it would undo a write from this app, so the record is fetched',
  'may-predate-removal': 'it may be older than the removal of its record, so that is fetched',
  'late-creation': 'it came after later changes, so it only fills in missing fields',
  'no-id': 'it named no record, so the open lists ask again',
  'refused-by-handleEvents': 'ignored, as handleEvents refused it',
  'waiting-for-create': 'held, as it may be for a record that this app is creating',
  'own-record': 'ignored, as it is the record that the store already has',
  'former-user': 'ignored, as its user has signed out',
}

const spelledOut = (reason: string) => reason.replaceAll('-', ' ')

export const requestReason = (reason: string): string => REQUEST_REASONS[reason] ?? spelledOut(reason)

export const eventOutcome = (reason: string): string => EVENT_OUTCOMES[reason] ?? spelledOut(reason)
