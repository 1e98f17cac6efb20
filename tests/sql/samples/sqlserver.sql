USE [Erp]
GO
/****** Object:  Table [dbo].[Work Order] /* nested */ it's ******/
SET ANSI_NULLS ON
CREATE TABLE [dbo].[Work Order](
	[Id] [int] IDENTITY(10,5) NOT NULL,
	[Name]]] [nvarchar](max) NULL,
	[Rate] [decimal](18, 2) NULL,
	[Due] [datetime] NULL,
	[Code] [nchar](5) NULL,
	[Twice]  AS ([Rate]*(2)),
 CONSTRAINT [PK] PRIMARY KEY CLUSTERED ([Id] ASC)WITH (PAD_INDEX = OFF) ON [PRIMARY]
) ON [PRIMARY] TEXTIMAGE_ON [PRIMARY]
GO
GRANT INSERT ON [dbo].[Work Order] TO [clerk]
SET IDENTITY_INSERT [dbo].[Work Order] ON
INSERT [dbo].[Work Order] ([Id], [Name]]], [Rate], [Due], [Code]) VALUES (1, N'Łódź', CAST(12.50 AS Decimal(18, 2)), CAST(N'2026-01-31T08:00:00.000' AS DateTime), N'ab   ')
INSERT [dbo].[Work Order] ([Id], [Name]]], [Rate], [Due], [Code]) VALUES (2, N'it''s
GO
c:\', CAST(-3.00 AS Decimal(18, 2)), CAST(0x0000B3E30083D600 AS DateTime), NULL)
GO
print 'Processed 100 total records'
SET IDENTITY_INSERT [dbo].[Work Order] OFF
IF NOT EXISTS (SELECT 1 FROM [Work Order]) INSERT INTO Erp..[Work Order] ([Name]]], [Due]) VALUES (N'a' + NCHAR(9) + N'b', CONVERT(datetime, '20260201', 112))
GO
CREATE PROCEDURE [dbo].[Fill] AS
INSERT [dbo].[Work Order] ([Id]) VALUES (99);
INSERT [dbo].[Work Order] ([Id]) VALUES (98)
GO
ALTER TABLE [dbo].[Work Order] WITH CHECK ADD FOREIGN KEY([Id]) REFERENCES [dbo].[Other] ([Id])
ON DELETE CASCADE
GO
