// The sections that show analyses.

const MOST_RANKED = 12;

/** Returns the parameters of some rows, those with the highest score first. */
function ranked(rows, score, shown) {
  const groups = new Map();
  rows.forEach(row => groups.set(row.parameter, [...groups.get(row.parameter) ?? [], row]));
  return [...groups].map(([name, own]) => [name, score(own)]).filter(([, value]) => value > 0)
    .sort((a, b) => b[1] - a[1]).slice(0, shown === 'all' ? Infinity : MOST_RANKED).map(([name]) => name);
}

/** Draws, for each output, a row for each parameter with a mark and a whisker of each kind. */
function rankedPlots(body, rows, shown, {kind, label, value, low, high, score, axis, origin}) {
  for (const output of outputs) {
    const own = rows.filter(row => row.output === output.name && row[value] !== '');
    const names = ranked(own, score, shown);
    const kinds = distinct(own.map(row => row[kind]));
    if (!names.length) continue;
    plot(body, titleOf(output), '', () => byRow(names, valueAxis(axis, {scale: true}), kinds.flatMap((each, i) => {
      const marks = own.filter(row => row[kind] === each && names.includes(row.parameter)).map(row => [names.indexOf(row.parameter), row]);
      const shift = 8 * (i - (kinds.length - 1) / 2);
      return [{
        type: 'custom', name: label(each), color: colour(i), encode: {y: 0, x: [1, 2], tooltip: 2}, data: marks.map(([at, row]) => [at, origin, +row[value]]),
        renderItem: (_, api) => {
          const [from, to] = [1, 2].map(end => api.coord([api.value(end), api.value(0)]));
          return {type: 'rect', shape: {x: Math.min(from[0], to[0]), y: from[1] + shift - 4, width: Math.abs(to[0] - from[0]), height: 8}, style: {fill: colour(i)}};
        },
      }, whiskers(marks.map(([at, row]) => [at, numeric(row[low]), numeric(row[high])]), '#222', shift, label(each))];
    })), 20 + rowsHeight(names.length));
  }
}

function tornado(body, scenario, shown) {
  const rows = objects(data.sensitivity).filter(row => row.scenario === scenario);
  rankedPlots(body, rows, shown, {
    kind: 'factor', label: factor => `× ${factor}`, value: 'mean', low: 'min', high: 'max', axis: 'final value, relative to unscaled', origin: 1,
    score: own => Math.max(1, ...own.map(row => +row.mean)) - Math.min(1, ...own.map(row => +row.mean))});
  const notes = rows.filter(row => row.note && row.output === outputs[0].name);
  if (notes.length) table(body, ['parameter', 'factor', 'note'], notes.map(row => [row.parameter, row.factor, row.note]));
}

const indices = (source, axis) => (body, scenario, shown) => rankedPlots(body, objects(source).filter(row => row.scenario === scenario), shown, {
  kind: 'index', label: index => index, value: 'estimate', low: 'low', high: 'high', axis, origin: 0,
  score: own => Math.max(...own.map(row => Math.abs(row.estimate)))});

const swept = data.sweep ? withOwn(data.sweep) : [];
const variedAxis = name => {
  const unit = unitOf(record.parameters.find(parameter => parameter.members.reduce((names, member) => [...names, `${names.at(-1)}.${member}`], [parameter.base]).includes(name))?.unit);
  return unit ? `${name} (${unit})` : name;
};

/** Returns the mean of some columns among the rows that agree in some varied parameters. */
function averaged(rows, by, columns) {
  const groups = new Map();
  for (const row of rows) {
    const key = by.map(name => row.own.get(name)).join();
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(row);
  }
  return [...groups.values()].map(own => [...by.map(name => +own[0].own.get(name)), ...columns.map(column => own.reduce((sum, row) => sum + numeric(row[column]), 0) / own.length)])
    .sort((a, b) => a[0] - b[0]);
}

const sweptOutputs = () => outputs.filter(output => swept.some(row => row.output === output.name && +row.mean !== 0));

function sweepLines(body, name) {
  for (const output of sweptOutputs()) {
    plot(body, titleOf(output), output.doc, () => ({
      trigger: 'axis', xAxis: valueAxis(variedAxis(name), {nameGap: 26, scale: true}), yAxis: outputAxis(output),
      series: scenarios.flatMap((scenario, i) => {
        const points = averaged(swept.filter(row => row.scenario === scenario && row.output === output.name), [name], ['mean', 'q025', 'q975']);
        return [line(scenario, i, points.map(([at, mean]) => [at, mean]), {showSymbol: points.length < 40}), band(scenario, i, points.map(([at, , low, high]) => [at, low, high]))];
      }),
    }));
  }
}

function sweepMaps(body, scenario, across, up) {
  if (across === up) return element('p', body, 'Pick two different parameters.');
  for (const output of sweptOutputs()) {
    plot(body, titleOf(output), output.doc, () => {
      const cells = averaged(swept.filter(row => row.scenario === scenario && row.output === output.name), [across, up], ['mean']);
      const [xs, ys] = [0, 1].map(i => distinct(cells.map(cell => cell[i])).sort((a, b) => a - b));
      const means = cells.map(cell => cell[2]).filter(Number.isFinite);
      const axis = (name, values, nameGap) => ({type: 'category', name: variedAxis(name), nameLocation: 'middle', nameGap, data: values.map(number)});
      return {
        grid: {right: 80}, xAxis: axis(across, xs, 26), yAxis: axis(up, ys, 48),
        visualMap: {min: Math.min(...means), max: Math.max(...means), text: [compact(Math.max(...means)), compact(Math.min(...means))], right: 0, top: 'middle', itemWidth: 12, formatter: compact,
          inRange: {color: ['#440154', '#3b528b', '#21918c', '#5ec962', '#fde725']}},
        series: [{type: 'heatmap', progressive: 0, data: cells.map(([x, y, mean]) => [xs.indexOf(x), ys.indexOf(y), mean])}],
      };
    });
  }
}

function uncertainty(body, scenario) {
  table(body, ['output', 'standard deviation', 'from parameters', 'from chance', "parameters' share of the variance"],
    objects(data.uncertainty).filter(row => row.scenario === scenario && +row.sd)
      .map(row => [row.output, number(row.sd), number(row.sd_parameters), number(row.sd_chance), row.share_parameters && number(100 * row.share_parameters) + '%']));
}

const rankChoices = [scenarioChoice, {label: 'Parameters', options: [`top ${MOST_RANKED}`, 'all']}];
const cutNote = source => source.cut ? ' The table is too long for this page, which shows only its first rows.' : '';

if (data.uncertainty) section('Uncertainty', 'The spread of each final value, split between the drawn parameters and chance.', [scenarioChoice], uncertainty);
if (data.sensitivity) section('Sensitivity', 'Each parameter is scaled alone. Bars are means, and whiskers reach the least and the greatest run.' + cutNote(data.sensitivity), rankChoices, tornado);
if (data.prcc) section('Rank correlations', 'Partial rank correlations with each final value, with 95% intervals.' + cutNote(data.prcc), rankChoices, indices(data.prcc, 'partial rank correlation'));
if (data.sobol) section('Sobol indices', 'The share of the variance due to a parameter alone (first), and with its interactions (total), with 95% intervals.' + cutNote(data.sobol), rankChoices, indices(data.sobol, 'share of the variance'));
if (data.sweep) {
  const varied = data.sweep.own;
  const rest = ' Each is averaged over any other varied parameters.' + cutNote(data.sweep);
  section('Sweep', 'Mean final values, with a band for 95% of the runs.' + rest, [{label: 'Against', options: varied}], sweepLines);
  if (varied.length > 1) section('Heat maps', 'Mean final values.' + rest, [scenarioChoice, {label: 'Across', options: varied}, {label: 'Up', options: varied, first: varied[1]}], sweepMaps);
}
