/** sift's exports, whichever of its builds is loaded. Import them from here. */
import * as siftModule from 'sift'
import type { AnyData } from '../support/types.js'

// Bundlers get sift's ES module. Node gets its CommonJS one, and sees nothing there but the default export.
export const sift = ('$eq' in siftModule ? siftModule : (siftModule as AnyData).default) as typeof siftModule
