DELETE DATA { $triple }
