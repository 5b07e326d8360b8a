// The parts that every section is built from. Users' text only ever becomes text nodes.

const data = JSON.parse(document.getElementById('data').textContent);
const record = data.record;
const scenarios = record.scenarios.map(scenario => scenario.name);
const outputs = record.outputs.slice(0, data.shownOutputs);
const first = record.time.first;
const until = first + Math.max(...record.scenarios.map(scenario => scenario.until)) / record.time.days;

// The palette of Okabe and Ito, which colour-blind readers can tell apart. Dashes extend it.
const PALETTE = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#333333'];
const colour = i => PALETTE[i % PALETTE.length];
const dash = i => ['solid', 'dashed', 'dotted'][Math.floor(i / PALETTE.length) % 3];

// With a calendar, plots count in years of 365.25 days. 
const origin = record.time.origin;
const inYears = record.units && record.time.unit === 'day' && until >= 1095;
const time = shown => origin ? (origin + (shown - first) * record.time.days) / 365.25 : inYears ? shown / 365.25 : shown;
const dateOf = year => new Date(Date.UTC(2000, 0, 1) + Math.ceil((year - 2000) * 365.25 - 1e-3) * 864e5);
const isoDate = year => dateOf(year).toISOString().slice(0, 10);

function timeAxis(from = first, to = until) {
  const [min, max] = [time(from), time(to)];
  const rounded = +(max * 1.004).toPrecision(2);
  const name = record.units ? `time (${inYears ? 'year' : record.time.unit}s)` : 'time';
  const plain = {min: from === first ? min : undefined, max: rounded >= max ? rounded : undefined, scale: true};
  return valueAxis(name, {nameGap: 26, splitLine: {show: false}, ...origin ? calendarAxis(min, max) : plain});
}

/** Ticks on whole months or years, named as dates. */
function calendarAxis(min, max) {
  const axis = {name: '', min, max, axisPointer: {label: {formatter: ({value}) => isoDate(value)}}};
  if (max - min < 0.25) return {...axis, axisLabel: {formatter: isoDate, hideOverlap: true}};
  const months = [1, 2, 3, 6, 12, 24, 60, 120, 240, 600].find(count => (max - min) * 12 / count <= 6.1) ?? 1200 * Math.ceil((max - min) / 600);
  const label = year => months >= 12 ? String(Math.round(year)) : dateOf(year + 0.02).toLocaleString('en', {month: 'short', year: 'numeric', timeZone: 'UTC'});
  const interval = months / 12;
  const isTick = year => Math.abs(year / interval - Math.round(year / interval)) * interval < 0.01;
  return {...axis, min: Math.floor((min + 0.01) / interval) * interval, interval, axisLabel: {formatter: year => isTick(year) ? label(year) : '', hideOverlap: true}};
}

function element(tag, parent, text, className) {
  const node = parent.appendChild(document.createElement(tag));
  if (text !== undefined) node.textContent = text;
  if (className) node.className = className;
  return node;
}

function number(value) {
  if (value === null || value === '' || Number.isNaN(+value)) return '';
  const size = Math.abs(value);
  if (size >= 1e12 || (size > 0 && size < 1e-4)) return (+value).toExponential(2);
  return (+value).toLocaleString('en', size >= 1000 ? {maximumFractionDigits: 0} : {maximumSignificantDigits: 3});
}

const compact = value => Math.abs(value) < 1000 || Math.abs(value) >= 1e12 ? number(value)
  : value.toLocaleString('en', {notation: 'compact', maximumSignificantDigits: 4});
const unitOf = power => !record.units || !power ? '' : power === 1 ? 'days' : power === -1 ? 'per day' : `days^${power}`;
const words = name => name.replaceAll('_', ' ');
const isTotal = output => ['events', 'total'].includes(output.kind);
// Earlier releases stored the values from before the draws.
const parameterValues = !data.drawn ? 'the value' : record.scenarios[0].drawn ? 'the median of the draws' : 'the value before any draw, which draws.csv has';
const firstSentence = doc => doc.replace(/\s+/g, ' ').split(/\.(?: |$)/)[0];
const hasHeading = output => output.doc && firstSentence(output.doc).length <= 48;

/** A short comment gives the title, and else the name does. A name may stand for a sum over strata. */
function titleOf(output, name = output.name) {
  const labels = name === output.name ? output.labels : output.groupMembers.map(member => output.labels[output.members.indexOf(member)]);
  const which = name === output.name && output.label || labels.join(', ');
  const heading = hasHeading(output) ? firstSentence(output.doc) : words(output.base);
  return heading + (which ? `: ${which}` : '') + (name === output.name ? '' : ', total');
}

const captionOf = (output, name = output.name) => [name, hasHeading(output) ? output.doc.replace(/\s+/g, ' ').slice(firstSentence(output.doc).length + 2) : output.doc].filter(Boolean).join(': ');
const outputAxis = output => valueAxis([isTotal(output) && 'total since the start', output.kind === 'increase' && 'since the row before', output.dimension ?? unitOf(output.unit)].filter(Boolean).join(', ')
  || (output.kind === 'individuals' ? 'individuals' : words(output.base)));
const distinct = values => [...new Set(values)];
const objects = table => table.rows.map(row => Object.fromEntries(table.columns.map((name, i) => [name, row[i]])));
/** Returns the rows of a table whose last columns the model names. Those go under `own`, since they may repeat a name. */
const withOwn = ({columns, own, rows}) => objects({columns: columns.slice(0, columns.length - own.length), rows})
  .map((row, i) => ({...row, own: new Map(own.map((name, k) => [name, rows[i].at(k - own.length)]))}));
const numeric = cell => cell === '' ? NaN : +cell;

function valueAxis(name, more) {
  return {type: 'value', name, nameLocation: 'middle', nameGap: 48, axisLabel: {formatter: compact, hideOverlap: true}, ...more};
}

/** Adds a section whose body is drawn again whenever one of its choices changes. */
function section(title, description, choices, draw) {
  const node = element('section', document.querySelector('main'));
  node.id = title.toLowerCase().replaceAll(' ', '-');
  element('a', document.querySelector('nav'), title).href = '#' + node.id;
  element('h2', node, title);
  if (description) element('p', node, description);
  const chosen = choices.map(choice => choice.first ?? choice.options[0]);
  choices.forEach((choice, i) => {
    if (choice.options.length < 2) return;
    const select = element('select', element('label', node, choice.label));
    choice.options.forEach(option => select.add(new Option(option, option, false, option === chosen[i])));
    select.onchange = () => { chosen[i] = select.value; redraw(); };
  });
  const body = element('div', node, undefined, 'plots');
  function redraw() {
    body.querySelectorAll('.plot').forEach(plot => echarts.getInstanceByDom(plot)?.dispose());
    body.replaceChildren();
    draw(body, ...chosen);
  }
  redraw();
}

function table(parent, header, rows) {
  const frame = element('div', parent, undefined, 'table');
  // A frame that scrolls must be within the keyboard's reach.
  frame.tabIndex = 0;
  const node = element('table', frame);
  [header, ...rows].forEach((cells, i) => {
    const row = element('tr', i ? node.tBodies[0] ?? node.createTBody() : node.createTHead());
    cells.forEach(cell => element(i ? 'td' : 'th', row, cell));
  });
  return frame;
}

// A plot is drawn when it nears the screen, so that a page of hundreds opens at once.
const nearScreen = new IntersectionObserver(entries => entries.forEach(entry => {
  if (entry.isIntersecting) entry.target.chart();
}), {rootMargin: '600px'});
const resized = new ResizeObserver(entries => matchMedia('print').matches || entries.forEach(({target}) => {
  echarts.getInstanceByDom(target)?.resize();
  target.querySelector('svg')?.removeAttribute('viewBox');
}));
addEventListener('beforeprint', () => document.querySelectorAll('.plot').forEach(node => {
  const chart = node.chart();
  // With this, a plot shrinks to the paper's width.
  node.querySelector('svg').setAttribute('viewBox', `0 0 ${chart.getWidth()} ${chart.getHeight()}`);
}));

function plot(parent, title, caption, options, height = 320) {
  const figure = element('figure', parent);
  const node = element('div', figure, undefined, 'plot');
  node.style.height = height + 'px';
  node.setAttribute('role', 'img');
  node.setAttribute('aria-label', title);
  node.chart = () => echarts.getInstanceByDom(node) ?? drawPlot(node, title, options());
  const footer = element('figcaption', figure);
  element('span', footer, caption);
  ['SVG', 'PNG'].forEach(format => element('button', footer, format).onclick = () => save(node, title, format));
  nearScreen.observe(node);
  resized.observe(node);
}

function drawPlot(node, title, options) {
  const chart = echarts.init(node, null, {renderer: 'svg'});
  const names = distinct(options.series.map(series => series.name).filter(Boolean));
  const legendLines = names.length < 2 ? 0
    : Math.ceil(names.reduce((width, name) => width + 34 + 6.5 * name.length, 0) / (node.clientWidth - 40));
  chart.setOption({
    animation: false, backgroundColor: '#fff', textStyle: {fontFamily: 'sans-serif'},
    title: {text: title, textStyle: {fontSize: 14, width: node.clientWidth - 10, overflow: 'truncate'}},
    legend: {show: legendLines > 0, type: legendLines > 3 ? 'scroll' : 'plain', bottom: 0, itemWidth: 16, itemHeight: 8, itemGap: 8, data: names, formatter: words},
    tooltip: {renderMode: 'richText', confine: true, trigger: options.trigger ?? 'item', valueFormatter: number},
    ...options,
    grid: {left: 66, right: 28, top: 38, bottom: 46 + 20 * (legendLines > 3 ? 1 : legendLines), ...options.grid},
  });
  return chart;
}

function save(node, title, format) {
  const download = href => Object.assign(document.createElement('a'), {
    href, download: `${title.replace(/[^\p{L}\p{N}.]+/gu, '_')}.${format.toLowerCase()}`}).click();
  node.chart();
  const svg = new XMLSerializer().serializeToString(node.querySelector('svg'));
  const url = 'data:image/svg+xml;charset=utf-8,' + encodeURIComponent(svg);
  if (format === 'SVG') return download(url);
  const image = new Image();
  image.onload = () => {
    const canvas = Object.assign(document.createElement('canvas'), {width: 3 * image.width, height: 3 * image.height});
    canvas.getContext('2d').drawImage(image, 0, 0, canvas.width, canvas.height);
    download(canvas.toDataURL());
  };
  image.src = url;
}

function line(name, i, points, more) {
  return {type: 'line', name, data: points, showSymbol: points.length < 2, symbol: 'circle', color: colour(i), lineStyle: {width: 1.8, type: dash(i)}, ...more};
}

/** Shades between the second and third value of each point. */
function band(name, i, points) {
  const known = points.filter(point => point.every(Number.isFinite));
  const outline = [...known.map(([x, low]) => [x, low]), ...known.map(([x, , high]) => [x, high]).reverse()];
  return {
    type: 'custom', name, color: colour(i), silent: true, clip: true, tooltip: {show: false}, encode: {x: 0, y: [1, 2]},
    data: known.length ? [[known[0][0], Math.min(...known.map(point => point[1])), Math.max(...known.map(point => point[2]))]] : [],
    renderItem: (_, api) => ({type: 'polygon', shape: {points: outline.map(api.coord)}, style: {fill: colour(i), opacity: 0.16}}),
  };
}

/** Draws a whisker for each row of [category, low, high], shifted from the category's middle. */
function whiskers(rows, stroke, shift = 0, name = undefined) {
  return {
    type: 'custom', name, color: stroke, silent: true, z: 5, encode: {y: 0, x: [1, 2]}, data: rows.filter(row => row.every(Number.isFinite)),
    renderItem: (_, api) => {
      const [low, high] = [1, 2].map(end => api.coord([api.value(end), api.value(0)]));
      return {type: 'line', shape: {x1: low[0], y1: low[1] + shift, x2: high[0], y2: high[1] + shift}, style: {stroke, lineWidth: 1.5}};
    },
  };
}

/** The options for a plot with one labelled row for each name. */
function byRow(names, axis, series) {
  return {
    grid: {left: 8, containLabel: true}, xAxis: {...axis, nameGap: 26, splitNumber: 4},
    yAxis: {type: 'category', data: names, inverse: true, axisTick: {show: false}, axisLine: {onZero: false}, axisLabel: {interval: 0}}, series,
  };
}

const rowsHeight = rows => 130 + 24 * rows;

document.title = `${record.model}: Cinchona report`;
element('h1', document.querySelector('header'), record.model);
element('p', document.querySelector('header'), record.doc);
element('p', document.querySelector('header'), record.fit ? `Engine: ${record.scenarios[0].engine}. Scenario: ${scenarios[0]}. Seed: ${record.seed}.` :
  `Engine: ${record.scenarios[0].engine}. Runs: ${number(record.scenarios[0].runs)} for each of ${scenarios.length} scenario${scenarios.length > 1 ? 's' : ''}. Seed: ${record.seed}.`
  + (outputs.length < record.outputs.length ? ` This page shows the first ${outputs.length} of ${record.outputs.length} outputs.` : ''));
record.cautions?.forEach(caution => element('p', document.querySelector('header'), 'Warning: ' + caution, 'warning'));
