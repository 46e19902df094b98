/** The claims of each open model, always for the text that it has now. */

import * as vscode from "vscode";
import { isModel, openModel } from "../editors";
import type { Server } from "../server/server";
import { afterEdit, claimsOf, type Claim } from "./marks";

export class Results {
  private readonly claims = new Map<vscode.TextDocument, Claim[]>();
  private readonly changes = new vscode.EventEmitter<vscode.TextDocument>();
  /** A model was edited, closed or answered for, or its server stopped. */
  readonly onChange = this.changes.event;

  constructor(context: vscode.ExtensionContext, server: Server) {
    context.subscriptions.push(
      this.changes,
      server.onStatus((status) => {
        const document = openModel(status.uri);
        if (document?.version === status.version) this.set(document, claimsOf(status));
      }),
      server.onStop(() => this.documents.forEach((document) => this.set(document, undefined))),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        const claims = this.claims.get(document);
        if (claims && contentChanges.length > 0)
          this.set(document, afterEdit(claims, contentChanges));
      }),
      vscode.languages.onDidChangeDiagnostics(({ uris }) => {
        for (const uri of uris) {
          const document = openModel(uri.toString());
          if (document && this.claims.has(document)) this.changes.fire(document);
        }
      }),
      vscode.workspace.onDidCloseTextDocument((document) => {
        if (this.claims.has(document)) this.set(document, undefined);
      }),
    );
  }

  get documents(): vscode.TextDocument[] {
    return [...this.claims.keys()];
  }

  of(document: vscode.TextDocument): Claim[] | undefined {
    return this.claims.get(document);
  }

  private set(document: vscode.TextDocument, claims: Claim[] | undefined): void {
    if (claims && isModel(document)) this.claims.set(document, claims);
    else this.claims.delete(document);
    this.changes.fire(document);
  }
}
