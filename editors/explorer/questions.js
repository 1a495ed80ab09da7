// What the page finds out as it is used. A panel asks its editor, and a file has only the replies that it came with.

import { editor, onNews } from "./host.js";
import { page } from "./page.js";
import { update } from "./state.js";

/** @import { Computed, Questions } from "./data" */

/** `undefined` stands for one that is on its way. @type {Map<string, Computed<unknown> | undefined>} */
const replies = new Map(page.replies.map(([question, reply]) => [JSON.stringify(question), reply]));

const NOT_PREPARED = "a saved page holds only the likeliest answers, while the panel in VS Code works out any";

/** Whether there is anyone to ask. */
export const isLive = editor !== undefined && page.is_live;

onNews(({ question, reply }) => {
  if (question) {
    replies.set(JSON.stringify(question), reply);
    update({});
  }
});

/**
 * The reply, or `undefined` until it has come, which draws the page again.
 * @template {keyof Questions} Kind
 * @param {Kind} kind
 * @param {Questions[Kind][0]} about
 */
export function ask(kind, about) {
  const question = { [kind]: about };
  const text = JSON.stringify(question);
  if (!replies.has(text)) {
    replies.set(text, isLive ? undefined : { Err: NOT_PREPARED });
    if (isLive) {
      editor?.postMessage({ question });
    }
  }
  return /** @type {Computed<Questions[Kind][1]> | undefined} */ (replies.get(text));
}

/**
 * Drops a reply that was cut short, so that it is asked for again.
 * @template {keyof Questions} Kind
 * @param {Kind} kind
 * @param {Questions[Kind][0]} about
 */
export function askAgain(kind, about) {
  replies.delete(JSON.stringify({ [kind]: about }));
  update({});
}
