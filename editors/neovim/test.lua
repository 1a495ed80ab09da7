-- Opens, edits and saves a file in a headless Neovim that has loaded nfe.lua. See .ci/steps/editors.

local function wait_for_diagnostic(code, text)
  local found = vim.wait(30000, function()
    for _, diagnostic in ipairs(vim.diagnostic.get(0)) do
      if diagnostic.code == code and diagnostic.message:find(text, 1, true) then
        return true
      end
    end
  end)
  assert(found, "no " .. code .. " among " .. vim.inspect(vim.diagnostic.get(0)))
end

local function test()
  local file = vim.fn.tempname() .. ".nfe"
  vim.fn.writefile({ 'domain D = {"😀", b}', 'system over D { μ X = {"😀"} ∪ X }', "show X" }, file)
  vim.cmd("edit " .. vim.fn.fnameescape(file))
  wait_for_diagnostic("show", '{"😀"}')

  vim.cmd("2substitute/∪ X/∪ {oops}/")
  wait_for_diagnostic("unknown-name", "oops")
  vim.cmd("2substitute/oops/b/ | write")
  wait_for_diagnostic("show", '{"😀", b}')

  local place = { textDocument = { uri = vim.uri_from_bufnr(0) }, position = { line = 2, character = 5 } }
  local _, hover = next(vim.lsp.buf_request_sync(0, "textDocument/hover", place, 30000))
  assert(hover.result.contents.value:find('{"😀", b}', 1, true), vim.inspect(hover))
end

local passed, problem = pcall(test)
print(passed and "Neovim: ok\n" or problem)
vim.cmd(passed and "quitall!" or "cquit")
