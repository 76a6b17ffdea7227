-- Edits a model in Neovim, set up by the lines in docs/editors.md. From the repository's root:
--
--   TRSCHECK_BIN=$PWD/target/debug/trscheck nvim --headless --clean -n -S tests/neovim/session.lua

local is_recent = vim.fn.has("nvim-0.11") == 1

local function eventually(what, holds)
  assert(vim.wait(60000, holds, 20), "Neovim never showed " .. what)
  io.stdout:write("ok: " .. what .. "\n")
end

local function set_up()
  local binary = assert(vim.env.TRSCHECK_BIN, "set TRSCHECK_BIN")
  vim.env.PATH = vim.fn.fnamemodify(binary, ":p:h") .. ":" .. vim.env.PATH
  local blocks = table.concat(vim.fn.readfile("docs/editors.md"), "\n"):gmatch("```lua\n(.-)```")
  local recent, older = blocks(), blocks()
  assert(loadstring(is_recent and recent or older))()
end

local function lines(buffer)
  return vim.api.nvim_buf_get_lines(buffer, 0, -1, true)
end

local function diagnostic(text)
  for _, found in ipairs(vim.diagnostic.get(0)) do
    if found.message:find(text, 1, true) then
      return found
    end
  end
end

local function floating_text()
  for _, window in ipairs(vim.api.nvim_list_wins()) do
    if vim.api.nvim_win_get_config(window).relative ~= "" then
      return table.concat(lines(vim.api.nvim_win_get_buf(window)), "\n")
    end
  end
  return ""
end

-- Neovim draws inlay hints from 0.10, and before that can only ask for them.
local function hint()
  if is_recent then
    local shown = vim.lsp.inlay_hint.get({ bufnr = 0 })[1]
    return shown and shown.inlay_hint
  end
  local range = { start = { line = 0, character = 0 }, ["end"] = { line = 9, character = 0 } }
  local params = { textDocument = vim.lsp.util.make_text_document_params(), range = range }
  local _, reply = next(vim.lsp.buf_request_sync(0, "textDocument/inlayHint", params, 5000) or {})
  return reply and reply.result[1]
end

local function session()
  set_up()
  local folder = vim.fn.tempname() .. " é"
  vim.fn.mkdir(folder)
  vim.fn.writefile({ "rule grow: root => append [team];" }, folder .. "/rules.trs")
  local check = "/* 🌳 */ check found: taem expect redundant;"
  vim.fn.writefile({ 'include "rules.trs";', "tree [root];", check }, folder .. "/main.trs")
  vim.cmd("cd " .. vim.fn.fnameescape(folder))
  vim.cmd("edit main.trs")

  local column = check:find("taem") - 1
  eventually("a diagnostic on the slip", function()
    local slip = diagnostic("did you mean `team`?")
    return slip and slip.lnum == 2 and slip.col == column and slip.end_col == column + 4
  end)

  vim.api.nvim_buf_set_text(0, 2, column, 2, column + 4, { "team" })
  eventually("the failed `expect` of the unsaved text", function()
    return diagnostic("expected redundant, but `found` is reachable") and not diagnostic("taem")
  end)
  eventually("the verdict as a hint", function()
    local found = hint()
    return found and found.label == "reachable" and found.position.line == 2
  end)

  vim.api.nvim_win_set_cursor(0, { 3, column })
  vim.lsp.buf.hover()
  eventually("the witness on hover", function()
    return floating_text():find("`found` is reachable.*1%. grow")
  end)

  vim.lsp.buf.rename("squad")
  eventually("a rename in both files", function()
    local rules = vim.fn.bufnr("rules.trs")
    return lines(0)[3] == "/* 🌳 */ check found: squad expect redundant;"
      and rules > 0
      and lines(rules)[1] == "rule grow: root => append [squad];"
  end)
end

local passed, failure = pcall(session)
if not passed then
  io.stderr:write(failure .. "\n")
end
vim.cmd(passed and "qall!" or "cquit")
