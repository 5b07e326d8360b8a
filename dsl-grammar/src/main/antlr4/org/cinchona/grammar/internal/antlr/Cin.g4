// The syntax of .cin files. docs/language.md gives its meaning.
grammar Cin;

file: (declaration ','?)* EOF;

value: expr EOF;

declaration
  : 'model' name                                                              # modelDecl
  | 'import' STRING (silent='without' 'outputs')?                             # importDecl
  | 'set' name (source | '=' NUMBER 'to' NUMBER)?                             # setDecl
  | kind=('param' | 'const') name indices? ('=' (initial=expr | list) ('per' unit)? | source)?
      ('~' spread=expr range? | range ('~' spread=expr)?)?                    # valueDecl
  | kind=('cost' | 'loss') name indices? '=' expr 'per' expr                  # accrualDecl
  | kind=('let' | 'output' | 'outcome' | 'distance') name indices? '=' (expr | list) # formulaDecl
  | 'override' 'let' name indices? '=' expr                                   # replacementDecl
  | 'variable' name indices? '=' expr range?                                  # variableDecl
  | 'rate' 'of' name indices? '=' expr                                        # equationDecl
  | 'random' name indices? '~' expr range?                                    # randomDecl
  | 'event' name indices? timing+ actions                                     # eventDecl
  | 'observe' name indices? source '~' expr                         # observeDecl
  | 'calibrate' name indices? 'until' sum '==' sum ('at' expr)?               # calibrateDecl
  | 'for' over (',' over)* '{' (declaration ','?)* '}'                        # headerDecl
  | 'require' expr 'else' STRING                                              # requireDecl
  | 'function' name formals '=' expr                                          # functionDecl
  | 'split' name formals? branches                                            # splitDecl
  | 'series' name indices? (source | 'over' name 'in' name block)             # seriesDecl
  | 'scenarios' source                                                        # scenariosDecl
  | 'override' block                                                          # overrideDecl
  | 'schedule' name block                                                     # scheduleDecl
  | 'population' name indices? mark='deterministic'? block                    # populationDecl
  | 'extend' name indices? block                                              # extendDecl
  | 'interaction' name 'in' name block                                        # interactionDecl
  | 'compartment' name '=' expr                                               # compartmentDecl
  | 'reaction' name ':' side '->' side clock                                  # reactionDecl
  | 'scenario' name ('extends' name)? block                                   # scenarioDecl
  | 'simulate' block                                                          # simulateDecl
  | name name STRING? block?                                                  # memberDecl
  ;

source: 'from' STRING block?;
list: '[' (list (',' list)* | expr (',' expr)*) ','? ']' (per='/'? unit)?;
formals: '(' (name (',' name)*)? ')';
range: 'in' '[' expr ',' expr ']';
indices: '[' index (',' index)* ']';
index: (name 'in')? name;
side: reactant ('+' reactant)*;
reactant: NUMBER? name;
clock
  : kind=('at' | 'flux' | 'net' | 'share') expr guard?
  | kind='on' name subscripts? ('total' expr)? guard?
  ;
delay: 'after' (exactly='exactly' expr | expr ('in' expr 'stages')?) guard?;
guard: 'if' expr;

timing
  : word=('at' | 'every' | 'when' | 'after' | 'priority') expr
  | 'on' word='call'
  | 'not' word='initially'
  | word='transient'
  ;

actions: '{' (action ','?)* '}';

action
  : name subscripts? '=' expr                                                 # assignAction
  | 'draw' name subscripts?                                                   # drawAction
  | 'call' name subscripts? ('after' expr)?                                   # callAction
  | 'if' expr actions ('else' actions)?                                       # ifAction
  | 'while' expr actions                                                      # whileAction
  | 'for' name 'in' name actions                                              # forAction
  | ('stop' | 'reject')                                                       # endAction
  ;

// One rule serves every block, so that the checker can say in words what is out of place.
block: '{' (item ','?)* '}';

item
  : name ':' 'together' clock block                                           # togetherItem
  | name ':' 'meeting' name subscripts? clock block                           # meetingItem
  | name ':' states '->' outcome (clock | delay)                              # transitionItem
  | states '->' outcome guard?                                                # moveItem
  | name subscripts? op=('=' | '*=') expr                                     # assignItem
  | name subscripts? '~' expr                                                 # drawItem
  | 'states' indices? stateSpec (',' stateSpec)*                              # statesItem
  | 'initial' (source | expr? block)                                          # initialItem
  | 'for' name ('in' name)? guard? block                                      # forItem
  | 'when' expr block                                                         # whenItem
  | 'without' name                                                            # withoutItem
  | 'where' (name | STRING) 'is' STRING                                       # whereItem
  | 'where' (name | STRING) ('from' first=DATE ('to' last=DATE)? | 'to' last=DATE) # rangeItem
  ;

stateSpec: name guard?;
states: name ('|' name)*;
outcome: target ('with' expr ('else' outcome)?)?;
target: 'split' branches | name (call='(' (expr (',' expr)*)? ')' | subscripts)? | '(' outcome ')';
branches: '{' (outcome ':' expr ','?)* ('else' rest=outcome ','?)? '}';

// Operators of one level are lists, not trees, so that a long sum is not a deep one.
expr: 'if' expr 'then' expr 'else' expr | disjunction;
disjunction: conjunction ('or' conjunction)*;
conjunction: negation ('and' negation)*;
negation: 'not' negation | comparison;
comparison: sum (op=('<' | '<=' | '>' | '>=' | '==' | '!=') sum | 'is' states)?;
sum: product (ops+=('+' | '-') product)*;
product: unary (ops+=('*' | '/') unary)*;
unary: sign=('-' | '+') unary | atom ('^' unary)?;

atom
  : NUMBER unit?                                                              # numberAtom
  | 'sum' '(' over (',' over)* ':' expr ')'                                   # sumAtom
  | 'solve' '(' name range ':' sum '==' sum ')'                               # solveAtom
  | STRING                                                                    # textAtom
  | DATE                                                                      # dateAtom
  | name '(' (expr (',' expr)*)? ('where' filter=expr)? ('on' name)? ('to' states)? ')' # callAtom
  | name ('.' name)? subscripts?                                              # nameAtom
  | '(' expr ')'                                                              # groupAtom
  ;

over: name 'in' name guard?;
subscripts: '[' subscript (',' subscript)* ']';
subscript: NUMBER | name (('+' | '-') NUMBER)?;

unit
  : 'hour' | 'hours' | 'day' | 'days' | 'week' | 'weeks' | 'month' | 'months' | 'year' | 'years'
  | 'kg' | 'gram' | 'grams' | 'mg' | 'ug' | 'ng' | 'litre' | 'litres' | 'mL' | 'uL'
  | 'mol' | 'mmol' | 'umol' | 'nmol'
  ;

// Only if, then, else, and, or and not are reserved.
name
  : ID | unit | 'model' | 'import' | 'set' | 'param' | 'const' | 'let' | 'output' | 'override'
  | 'schedule' | 'population' | 'deterministic' | 'extend' | 'interaction' | 'compartment'
  | 'reaction' | 'scenario' | 'extends' | 'simulate' | 'in' | 'at' | 'flux' | 'together'
  | 'meeting' | 'states' | 'initial' | 'for' | 'when' | 'without' | 'with' | 'is' | 'where'
  | 'on' | 'to' | 'cost' | 'loss' | 'per' | 'from' | 'function' | 'split' | 'series' | 'over'
  | 'scenarios' | 'after' | 'stages' | 'sum' | 'outcome' | 'variable' | 'rate' | 'of' | 'random'
  | 'event' | 'require' | 'net' | 'share' | 'total' | 'every' | 'priority' | 'call' | 'initially'
  | 'transient' | 'draw' | 'while' | 'stop' | 'reject' | 'solve' | 'outputs' | 'observe' | 'distance'
  | 'calibrate' | 'until' | 'exactly' | QUOTED
  ;

DATE: [0-9] [0-9] [0-9] [0-9] '-' [0-9] [0-9] '-' [0-9] [0-9];
NUMBER: ([0-9]+ ('.' [0-9]+)? | '.' [0-9]+) ([eE] [+-]? [0-9]+)?;
STRING: '"' (~["\\\r\n] | '\\' ~[\r\n])* '"';
ID: [\p{L}_] [\p{L}\p{Nd}_]*;
// A name spelt as another program spells it. Its first character starts no spreadsheet formula.
QUOTED: '`' ~[`"\\\p{Cc}=+\-@ #] ~[`"\\\p{Cc}]* '`';
DOC: '##' ~[\r\n]* -> channel(HIDDEN);
COMMENT: '#' ~[\r\n]* -> skip;
SPACE: [ \t\r\n\f\u00A0\u2007\u202F\uFEFF]+ -> skip;
STRAY: .;
