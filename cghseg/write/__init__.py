"""Result folders, prepared folders and exports; and opening those folders again."""
