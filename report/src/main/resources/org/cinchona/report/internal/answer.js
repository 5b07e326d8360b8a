// The sections that open a report of runs: the answer, and totals by period.

function answer(body, reference) {
  const {sentences, method, rows: [header, ...rows]} = data.answers[reference];
  const box = element('div', body, undefined, 'answer');
  sentences.forEach((sentence, i) => element(i ? 'span' : 'strong', box, sentence + ' '));
  table(body, header, rows).classList.add('figures');
  element('p', body, method, 'note');
  const described = record.scenarios.filter(scenario => scenario.doc);
  if (described.length) element('p', body, described.map(({name, doc}) => `${name}: ${doc}`).join('\n'), 'note lines');
}

function byPeriod(body, period, scale) {
  const {names, interpolated, totals} = data.totals[period];
  const rated = scale !== 'counts';
  const shown = totals.filter(total => (rated ? total.rates : total.values).flat().some(Boolean));
  // A short last period would read as a fall, so it is drawn apart from the line.
  const isPart = name => /\(| to |\d-\d\d-\d/.test(name);
  for (const total of shown) {
    const own = record.outputs[total.output];
    const output = {...own, doc: ['cost', 'loss'].includes(own.name) ? own.doc.replace(' so far', '') : own.doc};
    plot(body, titleOf(output, total.name), captionOf(output, total.name), () => ({
      trigger: 'axis', xAxis: {type: 'category', data: names, axisLabel: {hideOverlap: true}},
      yAxis: valueAxis(rated ? `in each ${period}, ${scale}` : `in each ${period}`),
      series: scenarios.flatMap((scenario, i) => [false, true].filter(part => names.some(name => isPart(name) === part)).map(part =>
        line(scenario, i, (rated ? total.rates : total.values)[i].map((value, at) => isPart(names[at]) === part ? value : null), {showSymbol: part || names.length < 30, symbol: part ? 'emptyCircle' : 'circle', ...part && {lineStyle: {width: 0}}}))),
    }));
  }
  if (names.some(isPart)) element('p', body, `An open point is only part of a ${period}.`, 'note');
  if (interpolated) element('p', body, `Where a ${period} ends between two rows, they are interpolated.`, 'note');
}

if (data.answers && !record.plan && !record.fit && data.answers[record.reference].sentences.length) {
  section('The answer', '', [{label: 'Compared with', options: Object.keys(data.answers), first: record.reference}], answer);
}

function addPeriods() {
  const periods = Object.keys(data.totals ?? {});
  if (!periods.length) return;
  const rated = data.totals[periods[0]].totals.some(total => total.rates.flat().some(Boolean));
  section('By period', 'Means over the runs of what happens in each period.', [
    {label: 'Period', options: periods}, {label: 'Show', options: ['counts', ...rated ? [`per 1,000 ${words(record.goals.headcount)}`] : []]}], byPeriod);
}
