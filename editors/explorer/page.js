// The data that nfe has put in the page.

/** @type {unknown} */
const given = JSON.parse(document.getElementById("data")?.textContent ?? "");

export const page = /** @type {import("./data").Page} */ (given);
