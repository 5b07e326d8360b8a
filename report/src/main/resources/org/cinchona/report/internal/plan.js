// The sections that show a plan for a budget.

function frontier(body) {
  const [objective, limited] = record.plan.measures;
  const rows = objects(data.frontier);
  const dots = {showSymbol: true, symbolSize: 9};
  plot(body, `${objective} against ${limited}`, 'Each point is the best plan within its limit.', () => ({
    xAxis: valueAxis(limited, {nameGap: 26, scale: true}), yAxis: valueAxis(objective, {scale: true}),
    series: [line('best plans', 0, rows.map(row => [+row.used, +row.objective]), dots), line('present', 1, [[record.plan.present[1], record.plan.present[0]]], dots)],
  }));
  const step = (row, i) => Math.abs(row.used - rows[i - 1].used) <= 1e-9 * Math.abs(row.used) ? '' : (row.objective - rows[i - 1].objective) / (row.used - rows[i - 1].used);
  table(body, ['plan', 'limit', limited, objective, 'change from the present', 'for each unit since the row above', 'for the last unit'], rows.map((row, i) => [
    row.scenario, ...[row.limit, row.used, row.objective, row.objective - record.plan.present[0], i ? step(row, i) : '', row.last_unit].map(number)]));
}

/** Shows a row for each member, such as a district, and a column for each parameter. */
function allocation(body, name) {
  const present = new Map(objects(data.changes).map(row => [row.parameter, row]));
  const described = new Map(record.parameters.map(parameter => [parameter.name, parameter]));
  const cells = new Map();
  for (const row of objects(data.plan).filter(row => row.scenario === name && present.has(row.parameter))) {
    const {base: parameter, members: member} = described.get(row.parameter);
    const today = present.get(row.parameter);
    const value = +row.value * (record.plan.scales[row.parameter] ?? 1);
    const stable = name === 'best' && today.same_in_draws !== '' ? ` (${Math.round(100 * today.same_in_draws)}%)` : '';
    const text = (number(today.present) === number(value) ? '' : `${number(today.present)} → `) + number(value) + stable;
    cells.set(member.join(', '), {...cells.get(member.join(', ')), [parameter]: text});
  }
  const parameters = distinct([...cells.values()].flatMap(Object.keys));
  const units = new Map(record.parameters.map(({base, unit}) => [base, unitOf(unit)]));
  table(body, ['', ...parameters.map(parameter => units.get(parameter) ? `${parameter} (${units.get(parameter)})` : parameter)],
    [...cells].slice(0, 2000).map(([member, own]) => [member || 'all', ...parameters.map(parameter => own[parameter] ?? '')]));
}

if (record.plan) {
  section('The plan', record.plan.verdict, [], body => {
    record.plan.warnings.forEach(warning => element('p', body, 'Warning: ' + warning, 'warning'));
    if (record.plan.measures.length > 1) frontier(body);
  });
  const drawn = objects(data.changes).some(row => row.same_in_draws !== '');
  section('Who gets what', 'An arrow marks a change from the present.' + (drawn ? ' In brackets is the share of draws that would choose the same on their own.' : ''),
    [{label: 'Plan', options: objects(data.frontier).map(row => row.scenario), first: 'best'}], allocation);
}
