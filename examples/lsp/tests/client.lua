-- Uses each feature of the server on the current buffer, and prints what it shows.
-- Places are printed as the text that Neovim finds there, so a wrong column shows.

local function line(number)
  return vim.api.nvim_buf_get_lines(0, number, number + 1, true)[1]
end

local function text(number, first, last)
  local own = line(number)
  return own:sub(vim.str_byteindex(own, first, true) + 1, vim.str_byteindex(own, last, true))
end

local function say(...)
  io.stdout:write(table.concat({ ... }, " "), "\n")
end

local function ask(method, params)
  params.textDocument = vim.lsp.util.make_text_document_params()
  return assert(vim.lsp.buf_request_sync(0, "textDocument/" .. method, params, 30000))[1].result
end

local function wait_for_errors(count)
  assert(vim.wait(30000, function() return #vim.diagnostic.get(0) == count end), vim.inspect(vim.diagnostic.get(0)))
end

local function show_symbols(symbols, indent)
  for _, symbol in ipairs(symbols) do
    local range = symbol.selectionRange
    say(indent .. "symbol", text(range.start.line, range.start.character, range["end"].character), symbol.kind)
    show_symbols(symbol.children, indent .. "  ")
  end
end

local function show_colours(legend)
  local data, number, column = ask("semanticTokens/full", {}).data, 0, 0
  for at = 1, #data, 5 do
    number, column = number + data[at], data[at + 1] + (data[at] == 0 and column or 0)
    say(legend[data[at + 3] + 1], text(number, column, column + data[at + 2]))
  end
end

-- The cursor goes to the end of the first match on a line.
local function show_completions(number, pattern)
  vim.api.nvim_win_set_cursor(0, { number + 1, select(2, line(number):find(pattern)) })
  for _, item in ipairs(ask("completion", vim.lsp.util.make_position_params())) do
    local range = item.textEdit.range
    say("complete", text(number, range.start.character, range["end"].character), "to", item.label)
  end
end

local function apply_fixes()
  for left = #vim.diagnostic.get(0) - 1, 0, -1 do
    local first = vim.diagnostic.get(0)[1]
    vim.api.nvim_win_set_cursor(0, { first.lnum + 1, first.col })
    local fix = ask("codeAction", vim.lsp.util.make_range_params())[1]
    say("fix", fix.title)
    vim.lsp.util.apply_workspace_edit(fix.edit, "utf-16")
    wait_for_errors(left)
  end
end

local is_fine, problem = pcall(function()
  local client = vim.lsp.start_client({ cmd = { vim.env.SERVER } })
  vim.lsp.buf_attach_client(0, client)
  wait_for_errors(4)
  for _, own in ipairs(vim.diagnostic.get(0)) do
    say("error at", line(own.lnum):sub(own.col + 1, own.end_col), "-", own.message)
  end
  show_symbols(ask("documentSymbol", {}), "")
  show_colours(vim.lsp.get_client_by_id(client).server_capabilities.semanticTokensProvider.legend.tokenTypes)
  show_completions(11, "ty")
  show_completions(11, "ship: S")
  apply_fixes()
  vim.cmd("silent write")
end)
if not is_fine then
  io.stderr:write(problem, "\n")
end
vim.cmd(is_fine and "quit" or "cquit")
