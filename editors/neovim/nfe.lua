-- Starts `nfe lsp` for .nfe files. Copy to ~/.config/nvim/plugin/nfe.lua. For Neovim 0.7 and later.

local client_id

local function attach(buffer)
  local config = { name = "nfe", cmd = { "nfe", "lsp" }, root_dir = vim.fn.getcwd() }
  if vim.lsp.start then
    vim.lsp.start(config, { bufnr = buffer })
  else
    client_id = client_id or vim.lsp.start_client(config)
    vim.lsp.buf_attach_client(buffer, client_id)
  end
  if vim.lsp.inlay_hint then
    vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
  end
end

vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
  pattern = "*.nfe",
  callback = function(event)
    vim.bo[event.buf].filetype = "nfe"
    vim.bo[event.buf].commentstring = "// %s"
    attach(event.buf)
  end,
})
