// What stands above the picture: whether it is up to date, errors, changes, and what is left out.

import { at, html } from "./dom.js";
import { editor, onNews } from "./host.js";
import { page } from "./page.js";
import { chooseSubject, update } from "./state.js";
import { traceName } from "./views/trace.js";
import { button, code, commandLink, counted, isPartial, lineLink, notice, withCode } from "./widgets.js";

/** @import { Status } from "./host.js" */
/** @import { Scene } from "./view" */

const MAX_CHANGED_SETS = 2;

/** @type {Status} */
let fileStatus = { state: "fresh", message: "" };

onNews(({ status }) => {
  if (status) {
    fileStatus = status;
    update({});
  }
});

export const isOutdated = () => page.is_kept || fileStatus.state === "stale";

function statusNotice() {
  const { state, message } = fileStatus;
  const words = {
    solving: [`${message.charAt(0).toUpperCase()}${message.slice(1)}… `, commandLink("Stop", "stop")],
    stale: [html("b", {}, "Stale: "), "the file has changed since this was solved. ", commandLink("Solve", "solve")],
    stopped: ["Solving was stopped, so results may be missing. ", commandLink("Solve", "solve")],
    fresh: page.is_kept && [
      html("b", {}, "Stale: "),
      "this is the last good picture, from before these errors. ",
      commandLink("Show the file as it is", "latest"),
    ],
  }[state];
  return words && html("p", { class: "notice status", role: "status" }, words);
}

function problemList() {
  const entries = page.problems.map(({ line, message, hint }) =>
    html(
      "li",
      {},
      lineLink(line),
      " ",
      withCode(message),
      // An editor shows the hint itself, and the picture needs the room.
      hint !== null && !editor && html("span", { class: "muted" }, " — ", withCode(hint)),
      !page.is_kept &&
        page.traces.some((trace) => trace.line === line) && [
          " ",
          button("step through it", chooseSubject.bind(null, traceName({ line })), { kind: "link" }),
        ],
    ),
  );
  return entries.length > 0 && html("ul", { class: "problems", "aria-label": "Errors" }, entries);
}

/** @param {Scene} scene */
function changeNotice({ model }) {
  const changes = model.sets.flatMap(({ name, change }) => (change ? [code(`${name}: ${change.summary}`)] : []));
  const more = changes.length - MAX_CHANGED_SETS;
  return (
    changes.length > 0 &&
    html(
      "p",
      { class: "notice changes" },
      html("span", {}, "Since the last solve"),
      changes.slice(0, MAX_CHANGED_SETS),
      more > 0 &&
        button(`and ${counted(more, "more set", "more sets")}`, update.bind(null, { tab: "Results" }), {
          kind: "link",
        }),
    )
  );
}

/** @param {Scene} scene */
function partNotice({ picture }) {
  return notice(
    "Too large to draw whole. This is the neighbourhood of ",
    code(at(picture.vertices, picture.centre).name),
    `: ${picture.vertices.length} of ${counted(picture.total)}, with +n for successors outside it. `,
    editor ? "Find a vertex to see another." : ["For another, use ", code("nfe view --around VERTEX"), "."],
  );
}

/** @param {Scene | undefined} scene */
export function notices(scene) {
  return [
    statusNotice(),
    problemList(),
    scene && changeNotice(scene),
    page.omitted > 0 &&
      notice(`The page has no room for ${counted(page.omitted, "more model or system", "more models and systems")}.`),
    scene && isPartial(scene.picture) && partNotice(scene),
  ];
}
