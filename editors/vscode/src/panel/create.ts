import * as vscode from "vscode";
import { page } from "./html";

/** A webview that can load nothing but the script and the style sheet of this name in out/. */
export function createWebview(
  context: vscode.ExtensionContext,
  viewType: string,
  bundle: "panel" | "picture",
  place: { viewColumn: vscode.ViewColumn; preserveFocus?: boolean },
): vscode.WebviewPanel {
  const folder = vscode.Uri.joinPath(context.extensionUri, "out");
  const panel = vscode.window.createWebviewPanel(viewType, "", place, {
    enableScripts: true,
    enableForms: false,
    enableFindWidget: true,
    localResourceRoots: [folder],
  });
  const { webview } = panel;
  const address = (extension: string) =>
    webview.asWebviewUri(vscode.Uri.joinPath(folder, `${bundle}.${extension}`)).toString();
  webview.html = page(webview.cspSource, address("css"), address("js")).markup;
  return panel;
}
