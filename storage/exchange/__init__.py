"""Jobs, receipts and lab packs between stations, as signed `.fcal` files."""
