/** For a write's `catch`. The banner lists every write that failed, and one that was undone needs no message. */
export function leaveToBanner() {}
