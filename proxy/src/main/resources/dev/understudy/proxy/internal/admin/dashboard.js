// Keys and values come from the proxy's clients, so they only ever enter the page as text nodes.

const OUTCOMES = ["matched", "mismatched", "inconclusive", "skipped", "dropped"];
const SEVERITIES = ["high", "medium", "low"];
const SERVERS = ["primary", "shadow"];
const REFRESH_MILLIS = 1000;

const byId = (id) => document.getElementById(id);
const number = (n) => n.toLocaleString("en-US");
const clock = (time) => new Date(time).toLocaleTimeString("en-GB");
const total = (counts) => OUTCOMES.reduce((sum, outcome) => sum + counts[outcome], 0);

/** Rounded down, so that 100% means every command. */
function percent(part, whole) {
  const hundredths = whole ? Math.floor((10000 * part) / whole) : 0;
  return part > 0 && hundredths === 0 ? "<0.01%" : `${hundredths / 100}%`;
}

function duration(micros) {
  if (micros < 1000) return `${micros} µs`;
  return micros < 1e6 ? `${(micros / 1e3).toFixed(1)} ms` : `${(micros / 1e6).toFixed(1)} s`;
}

/** An element from "tag.class.class" and its children. */
function el(selector, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  classes.forEach((name) => element.classList.add(name));
  element.append(...children);
  return element;
}

function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  Object.entries(attributes).forEach(([name, value]) => element.setAttribute(name, value));
  element.append(...children);
  return element;
}

function button(label, action) {
  const element = el("button", label);
  element.onclick = () => action(element);
  return element;
}

/** A bar of [tone, share] segments. */
function bar(segments) {
  const spans = segments.filter(([, share]) => share > 0).map(([tone, share]) => {
    const span = el(`span.${tone}`);
    span.style.width = `${100 * share}%`;
    return span;
  });
  return el("div.bar", ...spans);
}

/** Leaves unchanged content alone, so that a selection in it survives the refresh. */
function show(id, ...children) {
  const current = byId(id);
  const next = current.cloneNode(false);
  next.append(...children);
  if (!next.isEqualNode(current)) current.replaceChildren(...next.childNodes);
}

async function request(path, options) {
  const response = await fetch(path, options);
  if (!response.ok) throw new Error((await response.json()).error);
  return response;
}

const api = async (path, options) => (await request(`api/${path}`, options)).json();

function showStatus(tone, text) {
  byId("status").className = `pill ${tone}`;
  show("status", text);
}

/** Says across the page that something is not being compared, or with no text that all is well. */
function showOutage(text, stale) {
  byId("outage").hidden = !text;
  show("outage", text);
  document.querySelector("main").classList.toggle("stale", stale);
}

function showVerdict({ verdict, why }) {
  const title = verdict[0].toUpperCase() + verdict.slice(1).replaceAll("-", " ");
  byId("verdict").className = `card verdict full ${verdict}`;
  show("verdict", el("h2", title), el("ul", ...why.map((sentence) => el("li", sentence))));
}

function showCounts(summary) {
  const tile = (name, remark) => {
    const alarm = name === "mismatched" && summary[name] > 0 ? ".alarm" : "";
    return el(`div.card.${name}`, el("span.dot", name), el(`strong${alarm}`, number(summary[name])), el("small", remark));
  };
  show(
    "counts",
    tile("commands", "from clients"),
    ...OUTCOMES.map((outcome) => tile(outcome, percent(summary[outcome], summary.commands))),
    tile("pending", "awaiting a reply"),
  );
  show("servers", ...SERVERS.map((server) => el(`span.dot.${server}`, el("small", `${server} `), summary[server])));
  const gauges = Object.entries(summary.gauges).filter(([name]) => name !== "shadow_connected");
  show(
    "gauges",
    ...gauges.map(([name, value]) => el("span", `${name.replaceAll("_", " ")}: ${number(value)}`)),
    el("span", `log lines: ${number(summary.log.written)}`),
    summary.log.lost ? el("span.alarm", `log lines lost: ${number(summary.log.lost)}`) : "",
  );
}

/**
 * One column of the chart. Any outcome that occurred is tall enough to see, be it one mismatch in a million. A column
 * of very few commands is pale, since its shares mean little.
 */
function column(from, to, x, width, busiest) {
  const counts = Object.fromEntries(OUTCOMES.map((outcome) => [outcome, to[outcome] - from[outcome]]));
  const present = ["mismatched", "dropped", "inconclusive", "skipped", "matched"].filter((outcome) => counts[outcome]);
  const least = 2;
  let y = 0;
  const blocks = present.map((outcome) => {
    const height = least + ((100 - least * present.length) * counts[outcome]) / total(counts);
    y += height;
    return svg("rect", { class: outcome, x, width, y: y - height, height });
  });
  const lines = present.map((outcome) => `${number(counts[outcome])} ${outcome}`);
  const opacity = total(counts) / width < busiest / 50 ? 0.25 : 1;
  return svg("g", { opacity }, svg("title", {}, [clock(to.time), ...lines].join("\n")), ...blocks);
}

function showTimeline({ points }) {
  if (points.length < 2) return;
  const start = Date.parse(points[0].time);
  const span = Date.parse(points.at(-1).time) - start;
  const x = (point) => (1000 * (Date.parse(point.time) - start)) / span;
  const steps = points.slice(1).map((to, i) => ({ from: points[i], to, width: x(to) - x(points[i]) }));
  const busiest = Math.max(...steps.map(({ from, to, width }) => (total(to) - total(from)) / Math.max(width, 1)));
  show("timeline", ...steps.map(({ from, to, width }) => column(from, to, x(from), width, busiest)));
  show("axis", ...[0, 0.25, 0.5, 0.75, 1].map((share) => el("span", clock(start + share * span))));
}

function showLatency(latency) {
  const longest = Math.max(1, latency.primary.p99, latency.shadow.p99);
  const row = (percentile) => {
    const cells = SERVERS.flatMap((server) => [
      bar([[server, latency[server][percentile] / longest]]),
      el("small", latency[server].samples ? duration(latency[server][percentile]) : "–"),
    ]);
    return el("div.percentile", el("span", percentile), ...cells);
  };
  const legend = SERVERS.map((server) => el(`small.dot.${server}`, `${server}, max ${duration(latency[server].max)}`));
  show("latency", ...["p50", "p90", "p99"].map(row), el("div.row", ...legend));
}

function showCommands(byCommand, never) {
  // A phone has room for the columns that a decision needs.
  const extra = (outcome) => (outcome === "matched" || outcome === "mismatched" ? "" : ".extra");
  const tone = (outcome, n) => (n === 0 ? ".quiet" : outcome === "mismatched" ? ".alarm" : "");
  const row = ([name, counts]) =>
    el(
      "tr",
      el("td", el("code", name)),
      el("td.extra", bar(OUTCOMES.map((outcome) => [outcome, counts[outcome] / total(counts)]))),
      el(never.includes(name) ? "td.warning" : "td", percent(counts.matched + counts.mismatched, total(counts))),
      ...OUTCOMES.map((outcome) => el(`td${extra(outcome)}${tone(outcome, counts[outcome])}`, number(counts[outcome]))),
    );
  const rows = Object.entries(byCommand).sort(([, a], [, b]) => b.mismatched - a.mismatched || total(b) - total(a));
  const outcomes = OUTCOMES.map((outcome) => el(`th${extra(outcome)}`, outcome));
  const head = el("tr", el("th", "command"), el("th.extra"), el("th", "conclusive"), ...outcomes);
  show("commands", rows.length ? el("table", head, ...rows.map(row)) : el("p.quiet", "No commands yet."));
}

function showScripts(scripts) {
  const row = ({ name, calls, conclusive, text_unknown }) =>
    el(
      "tr",
      el("td", el("code", name), el("small", text_unknown ? " text unknown" : "")),
      el(conclusive ? "td" : "td.warning", percent(conclusive, calls)),
      el("td", number(calls)),
    );
  const head = el("tr", ...["script", "conclusive", "calls"].map((title) => el("th", title)));
  show("scripts", scripts.length ? el("table", head, ...scripts.map(row)) : "");
}

function showReasons(reasons) {
  const rank = (reason) => OUTCOMES.indexOf(reason.outcome);
  const rows = reasons
    .sort((a, b) => rank(a) - rank(b) || b.count - a.count)
    .flatMap(({ outcome, reason, count, meaning }) => [
      el("div.row", el(`span.dot.${outcome}`, reason, el("small", ` ${outcome}`)), el("span", number(count))),
      el("p.quiet", meaning),
    ]);
  show("reasons", ...(rows.length ? rows : [el("p.quiet", "No command has been left out.")]));
}

function differingKeys(samples) {
  return samples.flatMap(({ database, key, detail }) => [
    el("div.row", el("code", key), el("small", `db ${database}`)),
    el("p.quiet", detail),
  ]);
}

function showInitialData({ initial_data: initial, gauges: { pass_keys_done: done, pass_keys_total: all } }) {
  const pass = all ? [el("p", `Pass over all keys: ${number(done)} of about ${number(all)}`), bar([["primary", done / all]])] : [];
  const counts = initial && `${number(initial.equal)} equal, ${number(initial.differed)} differed`;
  const verified = initial ? [el("p", `Keys that the shadow started with: ${counts}`), ...differingKeys(initial.samples)] : [];
  show("initial", ...pass, ...verified);
}

function showDataset(dataset) {
  byId("compare").disabled = dataset.state === "running";
  if (dataset.state === "done") {
    const counts = ["matched", "mismatched", "inconclusive"].map((outcome) => `${number(dataset[outcome])} ${outcome}`);
    show("dataset", el("p", `Keys at ${clock(dataset.since)}: ${counts.join(", ")}`), ...differingKeys(dataset.samples));
  } else if (dataset.state === "failed") {
    show("dataset", el("p.alarm", dataset.error));
  } else {
    const idle = "Reads every key from both servers, to find wrong data that no client has read yet.";
    show("dataset", el("p.quiet", dataset.state === "idle" ? idle : `Comparing since ${clock(dataset.since)}…`));
  }
}

/** One server's reply, with the lines marked that the other's lacks. */
function side(server, reply, other) {
  const others = new Set(other.text.split("\n"));
  const lines = reply.text.split("\n").map((line) => el(others.has(line) ? "div" : "mark", line));
  return el("div", el("h3", el(`span.dot.${server}`, server), el("small", reply.type)), el("pre", ...lines));
}

function copyable(title, lines) {
  const text = el("pre", lines.join("\n"));
  const copy = async (control) => {
    getSelection().selectAllChildren(text);
    // The clipboard API exists only on localhost and HTTPS.
    await (navigator.clipboard?.writeText(`${text.textContent}\n`) ?? document.execCommand("copy"));
    control.textContent = "Copied";
  };
  return el("div", el("h3", title, button("Copy", copy)), text);
}

async function download(id, control, problem) {
  control.disabled = true;
  try {
    const link = el("a");
    link.href = URL.createObjectURL(await (await request(`api/mismatches/${id}/fixture`)).blob());
    link.download = `mismatch-${id}.yaml`;
    link.click();
    problem.textContent = "";
  } catch (error) {
    problem.textContent = error.message;
  }
  control.disabled = false;
}

async function showSample(group, id) {
  const sample = await api(`mismatches/${id}`);
  const { primary, shadow } = sample.printed;
  const command = sample.queued.length ? ["MULTI", ...sample.queued, sample.command] : [sample.command];
  const login = [sample.protocol === 3 && "HELLO 3", sample.database && `SELECT ${sample.database}`].filter(Boolean);
  const remarks = [clock(sample.time), `db ${sample.database}`, `RESP${sample.protocol}`];
  remarks.push(...["truncated", "redacted"].filter((flag) => sample[flag]));
  const tab = (sampleId) => {
    const control = button(`#${sampleId}`, () => showSample(group, sampleId));
    control.setAttribute("aria-pressed", sampleId === id);
    return control;
  };
  const problem = el("p.alarm");
  group.shown = id;
  group.body.replaceChildren(
    el(
      "div.tools",
      ...group.ids.map(tab),
      el("small", remarks.join(" · ")),
      button("Download fixture", (control) => download(id, control, problem)),
    ),
    problem,
    el("h3", el("code", sample.command), el("small", sample.detail)),
    el("div.sides", side("primary", primary, shadow), side("shadow", shadow, primary)),
    el(
      "div.sides",
      copyable("Recent commands on its keys, then this one", [...login, ...sample.history, ...command]),
      sample.state.length ? copyable("Its keys just after, then this command", [...login, ...sample.state, ...command]) : "",
    ),
  );
}

/** Groups keep their elements and their places, so that nothing moves or closes while someone reads it. */
const groups = new Map();

function addGroup({ command, kind, severity, key_pattern }) {
  const title = key_pattern ? `${command} ${key_pattern}` : command;
  const group = { ids: [], count: el("span.count"), body: el("div.sample", el("p.quiet", "No sample was kept.")) };
  group.details = el("details", el("summary", el("code", title), el("span.pill", kind), group.count), group.body);
  group.refresh = () => group.details.open && group.ids.length && showSample(group, group.shown ?? group.ids[0]);
  group.details.ontoggle = group.refresh;
  group.details.open = groups.size === 0;
  byId(severity).append(group.details);
  byId(severity).hidden = false;
  return group;
}

function showGroups(latest, conclusive) {
  const keyOf = ({ command, kind, key_pattern }) => `${command} ${kind} ${key_pattern}`;
  const present = new Set(latest.map(keyOf));
  if ([...groups.keys()].some((key) => !present.has(key))) location.reload(); // The proxy was restarted.
  byId("no-groups").hidden = latest.length > 0;
  show("no-groups", conclusive ? `None in ${number(conclusive)} conclusive data commands.` : "No data command has been compared yet.");
  for (const entry of latest.sort((a, b) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity))) {
    const group = groups.get(keyOf(entry)) ?? addGroup(entry);
    groups.set(keyOf(entry), group);
    group.count.textContent = number(entry.count);
    if (String(group.ids) !== String(entry.sample_ids)) {
      group.ids = entry.sample_ids;
      group.refresh();
    }
  }
}

async function refresh() {
  try {
    const [summary, timeline, dataset] = await Promise.all([api("summary"), api("timeline"), api("dataset")]);
    showVerdict(summary);
    showCounts(summary);
    showTimeline(timeline);
    showLatency(summary.latency_us);
    showGroups(summary.groups, summary.conclusive);
    showCommands(summary.by_command, summary.never_conclusive.commands);
    showScripts(summary.scripts);
    showReasons(summary.reasons);
    showDataset(dataset);
    showInitialData(summary);
    const lost = summary.gauges.shadow_connected === 0;
    showOutage(lost ? "The shadow is not connected, so nothing is being compared. Clients are not affected." : "", false);
    showStatus(lost ? "dropped" : "matched", lost ? "No shadow" : "Live");
  } catch (error) {
    console.error(error);
    showOutage("The proxy does not answer, so these figures are old.", true);
    showStatus("mismatched", "Offline");
  }
  setTimeout(refresh, REFRESH_MILLIS);
}

byId("compare").onclick = async () => showDataset(await api("dataset", { method: "POST" }));
refresh();
