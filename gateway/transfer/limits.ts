export const megabyte = 2 ** 20;

export const largestTextFile = 256 * megabyte;

/** A workbook is read whole, so it gets less room than text, which is streamed. */
export const largestWorkbook = 20 * megabyte;
export const largestUnpackedWorkbook = 150 * megabyte;

export const largestRow = 2 * megabyte;
export const mostVariants = 2500;
export const mostOptions = 10;

/** Each variant and each image may have a row of its own. */
export const mostRowsOfProduct = mostVariants + 250;

/** Leaves room under the 4 MiB that a service takes in one request. */
export const largestPatch = 3.5 * megabyte;
