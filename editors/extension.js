// Starts `trscheck lsp` for .trs files.
"use strict";

const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @type {LanguageClient | undefined} */
let client;

/** Starts and stops wait for each other, so that there is never a second server. */
let lastChange = Promise.resolve();

async function stop() {
  const running = client;
  client = undefined;
  // This fails for a server that has died, which is as good as stopped.
  await running?.dispose().catch(() => {});
}

async function start() {
  const settings = vscode.workspace.getConfiguration("trscheck");
  const command = settings.get("path", "") || "trscheck";
  const args = ["lsp", ...settings.get("arguments", /** @type {string[]} */ ([]))];
  const documentSelector = ["file", "untitled"].map((scheme) => ({ scheme, language: "trs" }));
  client = new LanguageClient("trscheck", "trscheck", { command, args }, { documentSelector });
  try {
    await client.start();
  } catch {
    void vscode.window.showErrorMessage(
      `Cannot run "${command} ${args.join(" ")}". Install trscheck, or set trscheck.path.`,
    );
  }
}

function restart() {
  lastChange = lastChange.then(stop, stop).then(start);
  return lastChange;
}

/** @param {vscode.ExtensionContext} context */
function activate(context) {
  context.subscriptions.push(
    vscode.commands.registerCommand("trscheck.restart", restart),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("trscheck")) void restart();
    }),
  );
  return restart();
}

function deactivate() {
  return lastChange.then(stop, stop);
}

module.exports = { activate, deactivate };
