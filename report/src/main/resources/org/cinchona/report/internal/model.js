// The sections that describe the model and how it was run.

function flowDiagram(diagram) {
  const links = new Map();
  for (const {from, to, name} of diagram.arrows.filter(arrow => arrow.from !== arrow.to)) {
    const key = `${from} → ${to}`;
    links.set(key, {source: from, target: to, names: [...links.get(key)?.names ?? [], name]});
  }
  const ends = [...links.values()].flatMap(link => [link.source, link.target]);
  const states = distinct([...ends.filter(end => end === 'new'), ...diagram.states, ...ends]);
  return {
    tooltip: {renderMode: 'richText', confine: true, formatter: ({data: item}) => item.names ? `${item.source} → ${item.target}: ${item.names.join(', ')}` : item.name},
    series: [{
      type: 'graph', layout: 'none', top: 62, bottom: 36, left: 50, right: 50, symbolSize: 38, edgeSymbol: ['none', 'arrow'], edgeSymbolSize: 9,
      label: {show: true, color: '#111'}, lineStyle: {color: '#566168', opacity: 0.9, curveness: 0.1}, emphasis: {focus: 'adjacency'},
      edgeLabel: {show: links.size <= 8, fontSize: 11, formatter: ({data: link}) => link.names.join(', ')},
      data: states.map((name, i) => ({
        name, x: -1.4 * Math.cos(2 * Math.PI * i / states.length), y: -Math.sin(2 * Math.PI * i / states.length),
        itemStyle: {color: diagram.states.includes(name) ? '#cfe6f5' : '#fff', borderColor: '#566168', borderWidth: 1}})),
      links: [...links.values()],
    }],
  };
}

section('Model', 'The moves on each axis. Point at an arrow for its transitions; "cinchona explain" lists the joint states.', [], body => {
  record.diagrams.forEach(diagram => plot(body, diagram.name, '', () => flowDiagram(diagram), 360));
  if (!record.diagrams.length) element('p', body, 'The model has no states, or too many to draw.');
});

if (data.calibration) {
  section('Calibration', `The values that meet the targets in scenario ${scenarios[0]}. Every scenario keeps them.`, [], body => {
    const units = new Map(record.parameters.map(({name, unit}) => [name, unitOf(unit)]));
    table(body, ['parameter', 'unit', 'value', 'target', 'reached'], objects(data.calibration).slice(0, 2000).map(row => [
      row.parameter, units.get(row.parameter), ...[row.value, row.target, row.reached].map(number)]));
  });
}

if (record.parameters.length) {
  const about = record.fit ? ' A fitted one has its estimate and 95% interval. One that is computed from those, or calibrated, is shown as it was before the fit.'
    : !data.drawn ? '' : ` One that is drawn, or follows one that is, has ${parameterValues}${record.scenarios[0].drawn ? ', and their middle 95%' : ''}.`;
  section('Assumptions', 'The parameters. A value that is the same as in the first scenario is left blank.' + about, [], body => {
    const digits = number => String(+(+number).toPrecision(6));
    const estimates = new Map(record.fit ? objects(data.estimates).map(row => [row.parameter, row]) : []);
    const value = (scenario, name) => {
      const fitted = estimates.get(name);
      const [middle, ...ends] = fitted ? [fitted.estimate, fitted.low, fitted.high].filter(Boolean) : [scenario.parameters[name], ...scenario.drawn?.[name] ?? []];
      return middle === null ? '' : digits(middle) + (ends.length ? ` (${ends.map(number).join(' to ')})` : '');
    };
    const base = record.scenarios[0];
    table(body, ['parameter', 'unit', ...scenarios, 'distribution', 'meaning', 'source'], record.parameters.filter(({name}) => record.scenarios.some(scenario => value(scenario, name))).slice(0, 2000).map(({name, unit, distribution, doc}) => [
      name, estimates.get(name)?.unit ?? unitOf(unit), ...record.scenarios.map(scenario => scenario !== base && value(scenario, name) === value(base, name) ? '' : value(scenario, name)), distribution ?? '', ...doc.match(/^(.*?)(?:\bSource: *(.*))?$/s).slice(1).map(part => part ?? '')]));
  });
}

section('Repeat it', `Made by Cinchona ${record.version} on Java ${record.java}. The same version, files and seed give the same results.`, [], body => {
  const quoted = word => /^[\w./:=,-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
  if (record.arguments.length) element('pre', body, ['cinchona', ...record.arguments.map(quoted)].join(' '));
  if (record.inputs.length) table(body, ['file', 'SHA-256'], record.inputs.map(input => [input.file, input.sha256]));
});
