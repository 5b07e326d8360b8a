// Maps, from the user's own shapes.

// ColorBrewer's blues, and its scale from orange to purple. Both are safe for the colour-blind.
const RISING = ['#eff3ff', '#c6dbef', '#9ecae1', '#6baed6', '#3182bd', '#08519c'];
const DIVERGING = ['#542788', '#998ec3', '#d8daeb', '#fee0b6', '#f1a340', '#b35806'];

function svgElement(tag, parent, attributes = {}) {
  const node = parent.appendChild(document.createElementNS('http://www.w3.org/2000/svg', tag));
  Object.entries(attributes).forEach(([name, value]) => node.setAttribute(name, value));
  return node;
}

/** Returns the legend as [colour, text], and the colour of a value. A few distinct values get one each. */
function classes(known, isChange, isFixed) {
  const levels = distinct(known).sort((a, b) => a - b);
  if (levels.length <= 3 && !isChange) {
    const shade = value => RISING[[[3], [1, 5], [1, 3, 5]][levels.length - 1][levels.indexOf(value)]];
    return [levels.map(value => [shade(value), number(value)]), shade];
  }
  const reach = Math.max(-levels[0], levels.at(-1));
  const [low, high, colours] = isChange ? [-reach, reach, DIVERGING] : [levels[0], levels.at(-1), RISING];
  const edge = i => low + (high - low) * i / colours.length;
  const shade = value => isChange && value === 0 ? '#fff' : colours[Math.min(colours.length - 1, Math.floor((value - low) / (high - low) * colours.length))];
  return [[...reach ? colours.map((fill, i) => [fill, `${number(edge(i))} to ${number(edge(i + 1))}`]) : [], ...isChange ? [['#fff', data.interval && !isFixed ? 'no clear change' : 'no change']] : []], shade];
}

const layerName = layer => layer.name + (layer.parameter ? ' (parameter)' : '');

function drawMap(body, name, scenario, view) {
  const {shapes, layers, box, property} = data.map;
  const labels = new Map(data.map.labels);
  const layer = layers.find(each => layerName(each) === name);
  const isChange = view !== 'its value';
  const own = (isChange ? layer.changes : layer.values)[scenarios.indexOf(scenario)];
  const values = new Map(layer.members.map((member, i) => [member, own[i]]));
  const valueOf = shape => values.get(shape.member) ?? null;
  const [legend, shade] = classes(shapes.map(valueOf).filter(value => value !== null), isChange, layer.parameter);
  const described = (layer.parameter ? record.parameters : record.outputs).find(each => each.name === layer.first);
  const meaning = [layer.parameter ? parameterValues : isTotal(described) ? 'the mean total since the start' : described.kind === 'increase' ? "the mean in the last row's period" : 'the mean at the end', unitOf(described.unit)].filter(Boolean).join(', ');
  const title = `${words(layer.name)} under ${scenario}${isChange ? `, less that under ${record.reference}` : ''}`;
  const figure = element('figure', body, undefined, 'map');
  element('strong', figure, title);
  const svg = svgElement('svg', figure, {viewBox: box, role: 'img', 'aria-label': title});
  for (const shape of shapes) {
    const path = svgElement('path', svg, {d: shape.path, fill: valueOf(shape) === null ? '#bbb' : shade(valueOf(shape))});
    svgElement('title', path).textContent = `${shape.name}: ${number(valueOf(shape)) || 'no value'}`;
  }
  const key = element('div', figure, undefined, 'key');
  for (const [fill, text] of [...legend, ...shapes.some(shape => valueOf(shape) === null) ? [['#bbb', 'no value']] : []]) {
    const entry = element('span', key);
    element('i', entry).style.background = fill;
    entry.append(text);
  }
  element('figcaption', figure, `It shows ${meaning}. ${described.doc} Shapes are matched by their property "${property}".`);
  table(body, ['', words(layer.name)], [...values].sort((a, b) => b[1] - a[1]).map(([member, value]) => [labels.get(member), number(value)])).classList.add('beside');
  const counts = new Map();
  shapes.forEach(shape => counts.set(shape.member, (counts.get(shape.member) ?? 0) + 1));
  const warn = (what, names) => names.length && element('p', body, `${what}: ${names.join('; ')}.`, 'warning');
  warn('These names match no shape, so they are not on the map', layer.members.filter(member => !counts.has(member)).map(member => labels.get(member)));
  warn('These shapes match no name', shapes.filter(shape => !values.has(shape.member)).map(shape => shape.name || '(unnamed)'));
  warn('These names match several shapes, and each of those shows the whole value', layer.members.filter(member => counts.get(member) > 1).map(member => labels.get(member)));
}

if (data.map) {
  const planned = new Set(data.changes ? objects(data.changes).map(row => row.parameter) : []);
  const opening = data.map.layers.find(layer => layer.parameter && planned.has(layer.first)) ?? data.map.layers[0];
  section('Maps', '', [
    {label: 'Map of', options: data.map.layers.map(layerName), first: layerName(opening)},
    {label: 'Scenario', options: scenarios, first: record.plan && scenarios.includes('best') ? 'best' : undefined},
    {label: 'Show', options: ['its value', ...scenarios.length > 1 ? [`the change from ${record.reference}`] : []]}], drawMap);
}
