// Starts `cinchona lsp` for .cin files.
'use strict';

const fs = require('fs');
const path = require('path');
const vscode = require('vscode');
const {LanguageClient} = require('vscode-languageclient/node');

const windows = process.platform === 'win32';
let client;

function findProgram() {
  const name = windows ? 'cinchona.cmd' : 'cinchona';
  const home = vscode.workspace.getConfiguration('cinchona').get('home') || process.env.CINCHONA_HOME;
  const folders = home ? [path.join(home, 'bin'), home] : (process.env.PATH ?? '').split(path.delimiter).filter(path.isAbsolute);
  return folders.map(folder => path.join(folder, name)).find(file => fs.statSync(file, {throwIfNoEntry: false})?.isFile());
}

exports.activate = async () => {
  const program = findProgram();
  if (!program) {
    vscode.window.showErrorMessage('Cinchona was not found. Unpack its archive, and name that folder in the setting cinchona.home.');
    return;
  }
  // Windows starts a .cmd file only through its shell.
  client = new LanguageClient('cinchona', 'Cinchona', {command: windows ? `"${program}"` : program, args: ['lsp'], options: {shell: windows}}, {
    documentSelector: [{language: 'cinchona'}],
    synchronize: {fileEvents: vscode.workspace.createFileSystemWatcher('**/*.{cin,csv,xlsx}')},
  });
  await client.start();
};

exports.deactivate = () => client?.stop();
